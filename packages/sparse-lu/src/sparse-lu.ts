// The public face of the package: checks its arguments, and keeps storage of the right size.
import { QpError } from "@qp/core";
import type { BasisFactor, FactorStatistics, IndexedVector, SparseMatrix } from "@qp/core";
import { Arena } from "./arena.js";
import type { Spend } from "./elimination/elimination.js";
import { NONE } from "./factors.js";
import { readTolerances, type SparseLUOptions, type Tolerances } from "./tolerances.js";
import { UpdatedLU, type Refusal } from "./updated-lu.js";

/** Storage that has proved too small grows by this factor at least. */
const GROWTH = 1.5;

/**
 * A sparse LU factorization of a matrix of any shape and rank. For a nonsingular matrix it also
 * solves, and replaces columns. One object serves any number of matrices, and reuses its storage.
 */
export class SparseLU implements BasisFactor {
  private readonly tolerances: Tolerances;
  private lu: UpdatedLU | undefined = undefined;
  private arena = new Arena();
  private solvable = false;
  private refusal: Refusal = undefined;

  constructor(options: SparseLUOptions = {}) {
    this.tolerances = readTolerances(options);
  }

  /** The number of pivots that the latest factorization found. */
  get rank(): number {
    return this.lu?.factors.rank ?? 0;
  }

  /** The work done so far, roughly in entries touched. */
  get work(): number {
    return this.lu?.work ?? 0;
  }

  /**
   * Factorizes B, and returns the columns and rows left without a pivot, in pairs. Where B is not
   * square, those that are left over have −1 for a partner. `spend` is told of the work as it is
   * done, and may throw to abandon it.
   */
  factorize(B: SparseMatrix, spend: Spend = () => {}): { column: number; row: number }[] {
    requireShape(B);
    const size = Math.max(B.rows, B.cols);
    if (this.lu === undefined || size > this.lu.capacity) {
      const capacity = Math.max(size, Math.ceil(GROWTH * (this.lu?.capacity ?? 0)));
      const { work } = this;
      this.lu = new UpdatedLU(capacity, this.arena, this.tolerances);
      this.lu.work = work;
    }
    this.solvable = false;
    this.refusal = undefined;
    this.lu.factorize(B, spend);

    const { rank, slotOfRow, slotOfColumn } = this.lu.factors;
    this.solvable = rank === size;
    const unpivoted = [];
    for (let i = 0, j = 0; unpivoted.length < size - rank; i++, j++) {
      while (i < B.rows && slotOfRow[i] !== NONE) i++;
      while (j < B.cols && slotOfColumn[j] !== NONE) j++;
      unpivoted.push({ column: j < B.cols ? j : NONE, row: i < B.rows ? i : NONE });
    }
    return unpivoted;
  }

  /** v ← B⁻¹v, with its nonzeros listed. `entering` saves work in a `replaceColumn` with v. */
  solve(v: IndexedVector, entering = false): void {
    this.factorsFor(v).solve(v, entering);
  }

  /**
   * `solve` for an entering v, which also writes the entries of B⁻¹w to `out` wherever the new v is
   * not zero. Both vectors list their nonzeros. Where v becomes dense, this is quicker than two solves.
   * @internal
   */
  solvePair(v: IndexedVector, w: IndexedVector, out: Float64Array): void {
    this.factorsFor(v).solvePair(v, w, out);
  }

  /** v ← B⁻ᵀv, with its nonzeros listed. */
  solveTransposed(v: IndexedVector): void {
    this.factorsFor(v).solveTransposed(v);
  }

  /**
   * Makes `column` column `position` of B. False means that the new B must be factorized afresh:
   * the update was unstable, or a factorization is now the cheaper way. `statistics` says which.
   */
  replaceColumn(position: number, column: IndexedVector): boolean {
    const lu = this.factorsFor(column);
    if (!(Number.isInteger(position) && position >= 0 && position < lu.factors.rank)) {
      const message = `position must be one of the ${lu.factors.rank} columns, but is ${position}.`;
      throw new QpError("out-of-range", message, { field: "position" });
    }
    this.refusal = lu.replaceColumn(position, column);
    return (this.solvable = this.refusal === undefined);
  }

  /** Notes the present B, for `rewind`. */
  mark(): void {
    if (this.solvable) this.lu?.mark();
  }

  /**
   * Undoes the replacements since `mark`, at about the cost of making them. False if there has been
   * a factorization or a refused replacement since, or no mark.
   */
  rewind(): boolean {
    return this.solvable && this.lu !== undefined && this.lu.rewind();
  }

  /** Figures of the factors as they are now. Takes one pass over them. */
  statistics(): FactorStatistics {
    const statistics = this.lu?.statistics() ?? { nonzerosL: 0, nonzerosU: 0, compressions: 0 };
    if (this.refusal !== undefined) statistics.refusal = this.refusal;
    return statistics;
  }

  private factorsFor({ values, index }: IndexedVector): UpdatedLU {
    const { lu } = this;
    if (lu === undefined || !this.solvable) {
      const message = "There are no factors to use; factorize a square, nonsingular matrix first.";
      throw new QpError("unsupported", message);
    }
    const { rank } = lu.factors;
    if (values.length < rank || index.length < rank) {
      const message = `The vector's values and index must each have room for ${rank} entries.`;
      throw new QpError("wrong-length", message, { field: "v" });
    }
    return lu;
  }
}

/** A `SparseLU` whose factors lie in the arena. Its vectors must be the arena's, or whole arrays. */
export function sparseLUIn(arena: Arena, options: SparseLUOptions): SparseLU {
  const lu = new SparseLU(options);
  lu["arena"] = arena;
  return lu;
}

function requireShape({ rows, cols, colStart, rowIndex, values }: SparseMatrix): void {
  if (!(Number.isInteger(rows) && Number.isInteger(cols) && rows >= 0 && cols >= 0)) {
    throw new QpError("out-of-range", `A matrix cannot be ${rows} by ${cols}.`, { field: "B" });
  }
  if (!(colStart[0] === 0 && colStart[cols] <= Math.min(rowIndex.length, values.length))) {
    const message = `colStart must run from 0 to the number of entries in ${cols + 1} places.`;
    throw new QpError("wrong-length", message, { field: "B" });
  }
}
