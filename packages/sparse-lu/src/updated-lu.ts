// B = P'L·E⁻¹·UQ', where E is the product of the row etas: the solves and the update, in storage
// for matrices up to one size.
import type { FactorStatistics, IndexedVector, SparseMatrix } from "@qp/core";
import { DOUBLE_ZERO } from "@qp/core/internal";
import type { Arena } from "./arena.js";
import { BartelsGolub } from "./bartels-golub.js";
import { Elimination, type Spend } from "./elimination/elimination.js";
import { Factors } from "./factors.js";
import { KERNELS, type Kernels } from "./generated/kernels.js";
import { Journal } from "./journal.js";
import { RowEtas } from "./row-etas.js";
import { SlotVector } from "./slot-vector.js";
import { Spike } from "./spike.js";
import type { Tolerances } from "./tolerances.js";

export type Refusal = FactorStatistics["refusal"];

/** The range of the number of updates that there are slots for; within it, one for each row. */
const FEWEST_SPARE_SLOTS = 200;
const MOST_SPARE_SLOTS = 2000;

/** A caller recomputes its vectors after a factorization, which about doubles the cost. */
const CALLER_FACTOR = 2;
/** What that takes whatever the size, in steps of a solve. */
const FIXED_WORK = 4000;
/** What a nonzero of a result costs beside the entries that it meets, in the same steps. */
const WORK_PER_NONZERO = 6;
/** What a step on two vectors costs beside a step on one, and what their passes over a slot cost. */
const PAIR_FACTOR = 1.25;
const PAIR_WORK_PER_SLOT = 5;

export class UpdatedLU {
  readonly factors: Factors;
  /** The steps that all factorizations, solves and updates have taken. */
  work = DOUBLE_ZERO;
  private readonly maxSlots: number;
  private readonly elimination: Elimination;
  private readonly etas: RowEtas;
  private readonly y: SlotVector;
  private readonly spike: Spike;
  private readonly update: BartelsGolub;
  private readonly journal: Journal;
  private etasAtMark = 0;
  /** The vectors of `solvePair`, made when it is first called. */
  private pair: { y: Float64Array; steps: Int32Array; kernels: Kernels } | undefined = undefined;

  /** The entries of U after the factorization, and the share of those now that came later. */
  private freshEntriesOfU = 0;
  private growthOfU = DOUBLE_ZERO;
  /** The steps that fresh factors would have saved the solves so far. */
  private extraWork = DOUBLE_ZERO;

  constructor(
    readonly capacity: number,
    private readonly arena: Arena,
    tolerances: Tolerances,
  ) {
    this.maxSlots = capacity + Math.min(Math.max(FEWEST_SPARE_SLOTS, capacity), MOST_SPARE_SLOTS);
    this.factors = new Factors(capacity, this.maxSlots, arena);
    this.etas = new RowEtas(arena);
    this.elimination = new Elimination(capacity, arena, this.factors, tolerances);
    this.y = new SlotVector(this.maxSlots, arena);
    this.spike = new Spike(capacity, arena);
    const journal = (this.journal = new Journal(this.factors));
    this.update = new BartelsGolub(
      capacity,
      arena,
      this.factors,
      this.etas,
      journal,
      this.y,
      tolerances,
    );
  }

  factorize(B: SparseMatrix, spend: Spend): void {
    this.etas.count = 0;
    this.journal.forget();
    this.spike.forget();
    this.elimination.run(B, spend);
    this.freshEntriesOfU = this.factors.entriesOfU;
    this.growthOfU = this.extraWork = 0;
    this.work += this.elimination.work;
  }

  solve(v: IndexedVector, entering: boolean): void {
    const { factors, y, etas } = this;
    this.solveWithL(v, entering);
    y.sweepBackward(
      factors.columnsOfU,
      factors.diagonal,
      factors.unitColumns,
      factors.slots,
      factors.columnOfSlot,
      v,
    );
    this.extraWork += etas.count + etas.entries + this.growthOfU * y.work;
    this.work += y.work + WORK_PER_NONZERO * v.count;
  }

  /** `solve` for an entering v, which also writes B⁻¹w to `out` wherever the new v is not zero. */
  solvePair(v: IndexedVector, w: IndexedVector, out: Float64Array): void {
    const { factors, etas, spike, arena, maxSlots } = this;
    const { y, steps, kernels } = (this.pair ??= {
      y: arena.doubles(2 * maxSlots),
      steps: arena.ints(maxSlots),
      kernels: arena.link(KERNELS),
    });
    spike.keepColumn(v, factors.rank);
    const workOfU = kernels.solvePair(factors, etas, v, w, out, spike, y, steps);
    const workOfEtas = etas.count + etas.entries;
    this.extraWork += PAIR_FACTOR * (workOfEtas + this.growthOfU * workOfU);
    this.work += PAIR_FACTOR * (steps[0] + workOfEtas + workOfU);
    this.work += PAIR_WORK_PER_SLOT * factors.slots + WORK_PER_NONZERO * v.count;
  }

  solveTransposed(v: IndexedVector): void {
    const { factors, y } = this;
    y.take(v, factors.rank, factors.slotOfColumn);
    y.sweepForward(factors.rowsOfU, factors.diagonal, 0, factors.unitColumns, factors.slots);
    // From here on y is in the units of the solution, which a large B makes small.
    y.noise /= Math.max(1, this.elimination.largestEntry);
    const workOfU = y.work;
    const workOfEtas = this.etas.applyTransposed(y);
    y.sweepBackward(
      factors.rowsOfL,
      null,
      factors.emptyColumnsOfL,
      factors.slots,
      factors.rowOfSlot,
      v,
    );
    this.extraWork += this.growthOfU * workOfU + workOfEtas;
    this.work += workOfU + workOfEtas + y.work + 2 * WORK_PER_NONZERO * v.count;
  }

  /**
   * The cost of an iteration is least on average if B is factorized afresh when the extra work of
   * the solves has come to that of a factorization.
   */
  replaceColumn(position: number, column: IndexedVector): Refusal {
    const { factors, spike } = this;
    if (factors.slots === this.maxSlots) return "storage";
    if (this.extraWork > CALLER_FACTOR * this.elimination.work + FIXED_WORK) return "fill";
    if (!spike.belongsTo(column, factors.rank)) {
      this.solveWithL(column, true);
      spike.restoreColumn(column);
      this.y.clear(factors.slots);
    }
    spike.forget();
    if (!this.update.replace(position, spike)) return "unstable";
    this.work += WORK_PER_NONZERO * spike.count;
    this.measureGrowth();
    return undefined;
  }

  mark(): void {
    this.journal.mark();
    this.etasAtMark = this.etas.count;
  }

  /** Undoes the updates since `mark`. False if there has been a factorization since. */
  rewind(): boolean {
    if (!this.journal.isMarked) return false;
    this.journal.undo();
    this.etas.count = this.etasAtMark;
    this.spike.forget();
    this.measureGrowth();
    if (this.etasAtMark === 0) this.extraWork = 0;
    return true;
  }

  private measureGrowth(): void {
    this.growthOfU = Math.max(0, 1 - (this.freshEntriesOfU + 1) / (this.factors.entriesOfU + 1));
  }

  /** y ← EL⁻¹Pv, and v ← 0. */
  private solveWithL(v: IndexedVector, entering: boolean): void {
    const { factors, y, spike } = this;
    if (entering) spike.keepColumn(v, factors.rank);
    y.take(v, factors.rank, factors.slotOfRow);
    if (factors.entriesOfL > 0) {
      const { emptyColumnsOfL: empty } = factors;
      y.sweepForward(factors.columnsOfL, null, empty, empty, factors.rank);
      this.work += y.work;
    }
    this.etas.apply(y);
    this.work += this.etas.count + this.etas.entries;
    if (entering) spike.keepSolution(y, factors.slots);
  }

  statistics(): FactorStatistics {
    const { factors, elimination, etas } = this;
    const { rank, diagonal, columnsOfL, rowsOfU, columnsOfU, slotOfColumn, columnOfSlot } = factors;
    const { upperTriangle, lowerTriangle, columnsAtDensity30, columnsAtDensity60 } = elimination;
    let maxU = rowsOfU.largest();
    let minDiagonal = rank > 0 ? Infinity : 0;
    for (let k = 0; k < factors.slots; k++) {
      if (slotOfColumn[columnOfSlot[k]] !== k) continue;
      maxU = Math.max(maxU, Math.abs(diagonal[k]));
      minDiagonal = Math.min(minDiagonal, Math.abs(diagonal[k]));
    }
    return {
      nonzerosL: factors.entriesOfL + etas.entries,
      nonzerosU: factors.entriesOfU + rank,
      compressions:
        elimination.compressions +
        columnsOfL.compressions +
        rowsOfU.compressions +
        columnsOfU.compressions,
      merit: elimination.totalMerit / Math.max(1, rank),
      upperTriangle,
      lowerTriangle,
      bump: rank - upperTriangle - lowerTriangle,
      columnsAtDensity30,
      columnsAtDensity60,
      maxL: Math.max(columnsOfL.largest(), etas.largestMultiplier()),
      maxU,
      minDiagonal,
    };
  }
}
