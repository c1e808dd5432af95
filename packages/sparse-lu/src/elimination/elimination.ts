// PBQ = LU for any B: singletons, then Markowitz pivots, then a dense finish. The work is done
// in batches, between which the pools are enlarged and the caller may stop the elimination.
import { QpError, type SparseMatrix } from "@qp/core";
import type { Arena } from "../arena.js";
import { newBump, newDenseFinish, newMarkowitz, newSingletons } from "./storage.js";
import type { StoredBump, StoredSingletons } from "./storage.js";
import type { Factors } from "../factors.js";
import { loadBump } from "./bump.js";
import { eliminateDense, orderDense, recordDense, type DenseFinish } from "./dense-finish.js";
import { HEADROOM } from "../kernels/lines.js";
import { eliminateSparse, Pause } from "./markowitz.js";
import { indexBySlots, NONE, ROW_HEADROOM } from "./pivots.js";
import { takeSingletons } from "./singletons.js";
import type { Tolerances } from "../tolerances.js";

/** Told of the entries visited. It throws to abandon the factorization. */
export type Spend = (work: number) => void;

/** What a row of B and an entry of the factors cost, in steps of a solve. */
const WORK_PER_ROW = 20;
const WORK_PER_ENTRY = 8;
/** The work of one batch, in entries visited. */
const BATCH = 20_000;

export class Elimination {
  /** Figures of the latest run, as in `FactorStatistics`. */
  upperTriangle = 0;
  lowerTriangle = 0;
  totalMerit = 0;
  columnsAtDensity30 = 0;
  columnsAtDensity60 = 0;
  compressions = 0;
  /** An estimate of its cost, in steps of a solve. */
  work = 0;

  private readonly singletons: StoredSingletons;
  /** Made when they are first needed. */
  private bump: StoredBump | undefined = undefined;
  private dense: DenseFinish | undefined = undefined;

  constructor(
    private readonly capacity: number,
    private readonly arena: Arena,
    private readonly factors: Factors,
    private readonly tolerances: Tolerances,
  ) {
    this.singletons = newSingletons(capacity, arena, tolerances);
  }

  /** The size of B's largest entry. */
  get largestEntry(): number {
    return this.singletons.largestEntry;
  }

  run(B: SparseMatrix, spend: Spend): void {
    const { factors, singletons } = this;
    const entries = B.colStart[B.cols];
    factors.reset(B.rows, entries);
    this.totalMerit = this.columnsAtDensity30 = this.columnsAtDensity60 = 0;
    this.compressions = this.work = 0;

    singletons.rowsOfB.reset(entries);
    const malformed = takeSingletons(B, singletons, factors);
    if (malformed !== NONE) throw faultInColumn(B, malformed);
    this.upperTriangle = factors.emptyColumnsOfL = singletons.upperTriangle;
    this.lowerTriangle = factors.rank - this.upperTriangle;
    spend(B.rows + entries);
    if (factors.rank < Math.min(B.rows, B.cols)) this.eliminateBump(B, spend);

    factors.slots = factors.rank;
    if (factors.rank === B.rows && factors.rank === B.cols) {
      factors.rowsOfL.reset(factors.entriesOfL);
      factors.columnsOfU.reset(factors.entriesOfU);
      factors.unitColumns = indexBySlots(factors, factors.rowsOfL, factors.columnsOfU);
    }
    this.work += WORK_PER_ROW * B.rows + WORK_PER_ENTRY * (factors.entriesOfL + factors.entriesOfU);
  }

  private eliminateBump(B: SparseMatrix, spend: Spend): void {
    const { factors } = this;
    const bump = (this.bump ??= newBump(this.capacity, this.arena));
    const search = newMarkowitz(this.tolerances);
    const room = B.colStart[B.cols] + HEADROOM * Math.max(B.rows, B.cols);
    bump.rows.reset(room);
    bump.columns.reset(room);
    loadBump(B, this.singletons, factors, bump);
    let pause: Pause;
    do {
      const before = bump.work;
      pause = eliminateSparse(bump, search, factors, before + BATCH);
      spend(bump.work - before);
      if (pause !== Pause.ShortOfSpace) continue;
      factors.columnsOfL.makeSpace(search.spaceInL);
      factors.rowsOfU.makeSpace(search.spaceInU);
      bump.columns.makeSpace(search.spaceInColumns);
      bump.rows.makeSpace(search.spaceInRows);
    } while (pause === Pause.WorkSpent || pause === Pause.ShortOfSpace);

    this.totalMerit = search.totalMerit;
    this.columnsAtDensity30 = search.crowdedColumns;
    this.work += 2 * bump.work;
    this.compressions = bump.rows.compressions + bump.columns.compressions;
    if (pause === Pause.Dense) this.finishDense(bump, spend);
  }

  private finishDense(bump: StoredBump, spend: Spend): void {
    const { factors, arena } = this;
    const dense = (this.dense ??= newDenseFinish(this.capacity, arena));
    this.columnsAtDensity60 = bump.columnsLeft;
    orderDense(bump, dense);
    const { height, width } = dense;
    const size = height * Math.min(height, width);
    if (size > dense.a.length) {
      arena.release(dense.a);
      dense.a = arena.doubles(Math.ceil(1.5 * size));
    }
    for (let first = 0, last: number; first < width && dense.rank < height; first = last) {
      const workPerColumn = height * (1 + (dense.rank >> 2));
      last = Math.min(width, first + Math.ceil(BATCH / (workPerColumn + size / 4)));
      eliminateDense(bump, dense, first, last);
      spend((last - first) * workPerColumn);
    }

    const { rank } = dense;
    const triangle = (rank * (rank + 1)) / 2;
    factors.columnsOfL.makeSpace(height * rank - triangle);
    factors.rowsOfU.makeSpace(triangle + ROW_HEADROOM * rank);
    for (let first = 0, last: number; first < rank; first = last) {
      last = Math.min(rank, first + Math.ceil(BATCH / height));
      recordDense(bump, dense, factors, first, last);
      spend(4 * (last - first) * (height - first));
    }
    for (let k = 1; k <= rank; k++) {
      const merit = (bump.rowsLeft - k) * (bump.columnsLeft - k);
      this.totalMerit += merit;
      this.work += merit >> 1;
    }
  }
}

/** What is wrong with column j, which is malformed. */
function faultInColumn({ rows, colStart, rowIndex, values }: SparseMatrix, j: number): QpError {
  const fault = (code: QpError["code"], text: string): QpError =>
    new QpError(code, `Column ${j} of the matrix ${text}.`, { field: "B", index: j });
  const met = new Set<number>();
  for (let p = colStart[j]; p < colStart[j + 1]; p++) {
    const i = rowIndex[p];
    if (!(i >= 0 && i < rows)) return fault("out-of-range", `has an entry in row ${i}`);
    if (!Number.isFinite(values[p])) return fault("not-finite", `holds ${values[p]}`);
    if (met.has(i)) return fault("repeated-entry", `has two entries in row ${i}`);
    met.add(i);
  }
  return fault("out-of-range", "ends before it starts");
}
