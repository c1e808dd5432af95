// Problems on which one phase of a solve is long.
import { seededRandom } from "@qp/core/internal";
import { State, type Problem, type SparseMatrix, type Start } from "@qp/core";

const filled = (length: number, value: number): Float64Array =>
  new Float64Array(length).fill(value);

/** Column j has an entry in row j mod `rows`, and the others in rows taken at random. */
function scattered(rows: number, cols: number, perColumn: number): SparseMatrix {
  const random = seededRandom(1);
  const colStart = Int32Array.from({ length: cols + 1 }, (_, j) => j * perColumn);
  const rowIndex = new Int32Array(cols * perColumn);
  for (let j = 0; j < cols; j++) {
    const chosen = new Set([j % rows]);
    while (chosen.size < perColumn) chosen.add(Math.floor(random() * rows));
    rowIndex.set(Int32Array.from(chosen).sort(), j * perColumn);
  }
  const values = Float64Array.from(rowIndex, () => 0.5 + random());
  return { rows, cols, colStart, rowIndex, values };
}

/** A packing LP with no structure, so that its factors fill in. */
export function scatteredLP(rows: number, cols: number, perColumn: number): Problem {
  const random = seededRandom(2);
  return {
    c: Float64Array.from({ length: cols }, () => -1 - random()),
    A: scattered(rows, cols, perColumn),
    rowUpper: filled(rows, (0.3 * perColumn * cols) / rows),
    lower: filled(cols, 0),
    upper: filled(cols, 1),
  };
}

/** States that make the first `count` variables basic, and no slack. */
export function structuralStart(rows: number, cols: number, count: number): Start {
  return {
    columnState: new Int8Array(cols).fill(State.AtLower).fill(State.Inactive, 0, count),
    rowState: new Int8Array(rows).fill(State.AtUpper),
  };
}

/** A box QP whose H is definite, but which only a factorization full of fill shows to be so. */
export function scatteredQP(n: number, perColumn: number): Problem {
  const pattern = scattered(n, n, perColumn);
  const random = seededRandom(3);
  const [colStart, rowIndex, values]: number[][] = [[0], [], []];
  for (let j = 0; j < n; j++) {
    for (const i of pattern.rowIndex.subarray(j * perColumn, (j + 1) * perColumn)) {
      if (i < j) continue;
      rowIndex.push(i);
      values.push(i === j ? 4 * Math.sqrt(perColumn) : Math.sign(random() - 0.5));
    }
    colStart.push(values.length);
  }
  return {
    c: Float64Array.from({ length: n }, () => 20 * (random() - 0.5)),
    H: { rows: n, cols: n, colStart, rowIndex, values },
    lower: filled(n, -1),
    upper: filled(n, 1),
  };
}

/** A full H and A. H is definite if `diagonal` is above 0.6. */
export function denseQP(n: number, m: number, diagonal: number): Problem {
  const random = seededRandom(4);
  const centred = (length: number): Float64Array => filled(length, 0).map(() => random() - 0.5);
  const data = centred(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) data[i * n + j] = data[j * n + i];
    data[i * n + i] = diagonal * Math.sqrt(n);
  }
  return {
    c: centred(n).map((value) => value * Math.sqrt(n) * 4),
    H: { rows: n, cols: n, data },
    A: { rows: m, cols: n, data: centred(m * n) },
    rowLower: filled(m, -1).fill(1, 0, m >> 1),
    rowUpper: filled(m, 1),
    lower: filled(n, -1),
    upper: filled(n, 1),
  };
}

/** Steps xⱼ₊₁ − xⱼ from `least` to `most`, with x from 0 to `span`. */
export function chain(n: number, least: number, most: number, span: number): Problem {
  const rows = n - 1;
  const colStart = Int32Array.from({ length: n + 1 }, (_, j) => Math.max(0, 2 * j - 1));
  colStart[n] = 2 * rows;
  const rowIndex = Int32Array.from({ length: 2 * rows }, (_, p) => p >> 1);
  const values = Float64Array.from(rowIndex, (_, p) => (p & 1 ? 1 : -1));
  return {
    c: filled(n, 1),
    A: { rows, cols: n, colStart, rowIndex, values },
    rowLower: filled(rows, least),
    rowUpper: filled(rows, most),
    lower: filled(n, 0),
    upper: filled(n, span),
  };
}

export function allInteger(problem: Problem): Problem {
  return { ...problem, integer: Array.from({ length: problem.c?.length ?? 0 }, (_, j) => j) };
}
