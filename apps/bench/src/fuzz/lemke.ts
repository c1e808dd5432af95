// Lemke's method in exact arithmetic, for the linear complementarity problem
//   w = Mz + q,   w ≥ 0,   z ≥ 0,   w'z = 0,
// with M positive semidefinite. The tableau stays in whole numbers: every entry is a minor of the
// first tableau, so each update divides exactly by the previous pivot.

/** z = numerators / denominator, with a positive denominator. */
export interface RationalVector {
  numerators: bigint[];
  denominator: bigint;
}

/** Columns: w, then z, then the artificial variable, then the right-hand side. */
class Tableau {
  readonly rows: bigint[][];
  readonly basic: number[];
  denominator = 1n;

  constructor(M: bigint[][], q: bigint[]) {
    this.basic = q.map((_, i) => i);
    this.rows = M.map((row, i) => {
      const identity = q.map((_, k) => BigInt(k === i));
      return [...identity, ...row.map((value) => -value), -1n, q[i]];
    });
  }

  /** Brings `column` into the basis at row r, and returns the variable that left. */
  pivot(r: number, column: number): number {
    const { rows, basic, denominator } = this;
    if (rows[r][column] < 0n) rows[r] = rows[r].map((value) => -value);
    const pivot = rows[r][column];
    rows.forEach((row, i) => {
      if (i === r) return;
      rows[i] = row.map((value, k) => (value * pivot - row[column] * rows[r][k]) / denominator);
    });
    this.denominator = pivot;
    const leaving = basic[r];
    basic[r] = column;
    return leaving;
  }

  /** The row whose ratios to sign · `column` are lexicographically least, which rules out cycling. */
  leavingRow(column: number, sign: bigint): number | undefined {
    const { rows } = this;
    const compared = [2 * rows.length + 1, ...rows.keys()];
    const precedes = (a: bigint[], b: bigint[]): boolean => {
      const difference = (k: number): bigint => sign * (a[k] * b[column] - b[k] * a[column]);
      return difference(compared.find((k) => difference(k) !== 0n) ?? 0) < 0n;
    };
    let best: number | undefined;
    rows.forEach((row, i) => {
      if (sign * row[column] > 0n && (best === undefined || precedes(row, rows[best]))) best = i;
    });
    return best;
  }
}

/** A solution z, or undefined if there is none. */
export function lemke(M: bigint[][], q: bigint[]): RationalVector | undefined {
  const size = q.length;
  const numerators = q.map(() => 0n);
  if (q.every((value) => value >= 0n)) return { numerators, denominator: 1n };

  const tableau = new Tableau(M, q);
  const artificial = 2 * size;
  for (let entering = artificial; ;) {
    const r = tableau.leavingRow(entering, entering === artificial ? -1n : 1n);
    if (r === undefined) return undefined;
    const leaving = tableau.pivot(r, entering);
    if (leaving === artificial) break;
    entering = leaving < size ? leaving + size : leaving - size;
  }
  tableau.basic.forEach((variable, i) => {
    if (variable >= size) numerators[variable - size] = tableau.rows[i][artificial + 1];
  });
  return { numerators, denominator: tableau.denominator };
}
