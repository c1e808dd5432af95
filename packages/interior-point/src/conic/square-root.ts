// F with F'F = M, for a sparse semidefinite M, by a left-looking Cholesky factorization. Pivots are
// taken in a fill-reducing order, in sweeps that put off the small ones. That keeps the factorization
// stable when M is singular, and F then has only as many rows as M has rank.
import type { SparseMatrix } from "@qp/core";
import { EPSILON, interrupt, RowBuilder, type Budget, Pace } from "@qp/core/internal";
import { analyze } from "@qp/sparse-ldl/internal";

/** Each sweep takes pivots down to this fraction of those of the one before. */
const SWEEP = 0.03;
/** Up to this order, no ordering can save much. */
const TINY = 16;

interface Row {
  /** The pivot comes first. */
  columns: Int32Array;
  values: Float64Array;
}

export class SquareRoot {
  private readonly rows: Row[] = [];

  /** A pivot that is lost in the rounding of its entry of M is taken for zero. */
  constructor(
    private readonly M: SparseMatrix,
    budget?: Budget,
  ) {
    const diagonal = new Float64Array(M.cols);
    for (let j = 0; j < M.cols; j++) {
      for (let p = M.colStart[j]; p < M.colStart[j + 1]; p++) {
        if (M.rowIndex[p] === j) diagonal[j] = M.values[p];
      }
    }
    const elimination = new Elimination(M, diagonal.slice(), new Pace(budget));
    const order = orderOf(M, budget).filter((j) => diagonal[j] > 0);
    const least = 16 * EPSILON * (M.cols + 8);
    for (let threshold = 1; threshold > least && this.rows.length < order.length;) {
      threshold = Math.max(least, SWEEP * threshold);
      for (const j of order) {
        if (elimination.left[j] > threshold * diagonal[j]) this.rows.push(elimination.eliminate(j));
      }
    }
  }

  get factor(): SparseMatrix {
    const F = new RowBuilder();
    for (const { columns, values } of this.rows) {
      columns.forEach((j, p) => F.add(j, values[p]));
      F.endRow();
    }
    return F.matrix(this.M.cols);
  }

  /** A w with Fw = z. */
  solve(z: Float64Array): Float64Array {
    const w = new Float64Array(this.M.cols);
    for (let r = this.rows.length - 1; r >= 0; r--) {
      const { columns, values } = this.rows[r];
      let sum = z[r];
      for (let p = 1; p < columns.length; p++) sum -= values[p] * w[columns[p]];
      w[columns[0]] = sum / values[0];
    }
    return w;
  }
}

function orderOf(M: SparseMatrix, budget?: Budget): Int32Array {
  if (M.cols <= TINY) return new Int32Array(M.cols).map((_, j) => j);
  const analysis = analyze(M, budget);
  return typeof analysis === "string" ? interrupt(analysis) : analysis.tree.nodeOf;
}

class Elimination {
  /** For each column of F: the rows so far that have an entry in it, and those entries. */
  private readonly rowsAt: Row[][];
  private readonly entriesAt: number[][];
  private readonly sum: Float64Array;
  /** The latest pivot whose row has reached each column; ∞ once it has been a pivot itself. */
  private readonly reached: Float64Array;
  private pivots = 0;

  /** `left` is the diagonal of what remains of M. */
  constructor(
    private readonly M: SparseMatrix,
    readonly left: Float64Array,
    private readonly pace: Pace,
  ) {
    this.rowsAt = Array.from(left, () => []);
    this.entriesAt = Array.from(left, () => []);
    this.sum = new Float64Array(M.cols);
    this.reached = new Float64Array(M.cols);
  }

  /** The next row of F: (Mⱼ − Σᵣ FᵣⱼFᵣ) / √pivot. */
  eliminate(j: number): Row {
    const { M, left, sum, reached } = this;
    const stamp = ++this.pivots;
    const pattern = [j];
    const add = (columns: Int32Array, values: Float64Array, multiple: number): void => {
      this.pace.spend(columns.length);
      for (let p = 0; p < columns.length; p++) {
        const k = columns[p];
        if (reached[k] < stamp) {
          reached[k] = stamp;
          sum[k] = 0;
          pattern.push(k);
        }
        sum[k] += multiple * values[p];
      }
    };
    reached[j] = Infinity;
    const [from, to] = [M.colStart[j], M.colStart[j + 1]];
    add(M.rowIndex.subarray(from, to), M.values.subarray(from, to), 1);
    this.rowsAt[j].forEach((row, r) => add(row.columns, row.values, -this.entriesAt[j][r]));

    sum[j] = left[j];
    const root = Math.sqrt(left[j]);
    const row = {
      columns: Int32Array.from(pattern),
      values: Float64Array.from(pattern, (k) => sum[k] / root),
    };
    pattern.forEach((k, p) => {
      left[k] -= row.values[p] ** 2;
      this.rowsAt[k].push(row);
      this.entriesAt[k].push(row.values[p]);
    });
    left[j] = 0;
    return row;
  }
}
