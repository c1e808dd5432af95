// The global minimum of a tiny QP with any H, without a solver. Some minimum is the one stationary point
// of a face, so every assignment of the integers is tried with every choice of active bounds and rows.

/** A minimization in dense arrays, with finite bounds. */
export interface BoundedQp {
  H: number[][];
  c: number[];
  A: number[][];
  rowLower: number[];
  rowUpper: number[];
  lower: number[];
  upper: number[];
  integer: number[];
}

const TOLERANCE = 1e-9;

/** Infinity if there is no point. */
export function minimumOverFaces(problem: BoundedQp): number {
  const { H, c, A, rowLower, rowUpper, lower, upper, integer } = problem;
  const n = c.length;
  const normals = [...c.map((_, j) => c.map((_, k) => Number(j === k))), ...A];
  const [low, high] = [lower.concat(rowLower), upper.concat(rowUpper)];
  const activeValues = (k: number): number[] =>
    integer.includes(k)
      ? Array.from({ length: high[k] - low[k] + 1 }, (_, step) => low[k] + step)
      : [...new Set([low[k], high[k]])].filter(Number.isFinite);
  const times = (a: number[], x: number[]): number => a.reduce((sum, v, j) => sum + v * x[j], 0);

  const least = (k: number, active: number[][], sides: number[]): number => {
    if (active.length > n) return Infinity;
    if (k < normals.length) {
      return Math.min(
        integer.includes(k) ? Infinity : least(k + 1, active, sides),
        ...activeValues(k).map((side) => least(k + 1, [...active, normals[k]], [...sides, side])),
      );
    }
    const x = solveLinear([
      ...H.map((row, j) => [...row, ...active.map((a) => a[j]), -c[j]]),
      ...active.map((a, i) => [...a, ...active.map(() => 0), sides[i]]),
    ]);
    const holds = (a: number[], i: number): boolean =>
      x !== undefined && times(a, x) >= low[i] - TOLERANCE && times(a, x) <= high[i] + TOLERANCE;
    if (x === undefined || !normals.every(holds)) return Infinity;
    return times(c, x) + H.reduce((sum, row, j) => sum + (x[j] * times(row, x)) / 2, 0);
  };
  return least(0, [], []);
}

/** Gauss–Jordan elimination on an augmented matrix. Undefined if it is singular. */
function solveLinear(rows: number[][]): number[] | undefined {
  const size = rows.length;
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    if (Math.abs(rows[pivot][k]) < TOLERANCE) return undefined;
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    for (let i = 0; i < size; i++) {
      const factor = rows[i][k] / rows[k][k];
      if (i !== k && factor !== 0)
        for (let j = k; j <= size; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return rows.map((row, k) => row[size] / row[k]);
}
