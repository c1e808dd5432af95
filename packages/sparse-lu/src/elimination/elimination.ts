// PBQ = LU for any B: singletons, then Markowitz pivots, then a dense finish. The work is done
// in batches, between which the caller may stop the elimination.
import { QpError, type SparseMatrix } from "@qp/core";
import type { Arena } from "../arena.js";
import { NONE, ROW_HEADROOM, type Factors } from "../factors.js";
import type { Tolerances } from "../tolerances.js";
import { Bump } from "./bump.js";
import { DenseFinish } from "./dense-finish.js";
import { MarkowitzSearch } from "./markowitz.js";
import { Singletons } from "./singletons.js";

/** Told of the entries visited. It throws to abandon the factorization. */
export type Spend = (work: number) => void;

/** What a row of B and an entry of the factors cost, in steps of a solve. */
const WORK_PER_ROW = 20;
const WORK_PER_ENTRY = 8;
/** The work of one batch, in entries visited. */
const BATCH = 20_000;
/** What a Markowitz pivot costs beside the entries that it visits. */
const WORK_PER_PIVOT = 50;
/** The density of the bump that is reported, and the one at which it is treated as dense. */
const CROWDED = 0.3;
const DENSE = 0.6;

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

  private readonly singletons: Singletons;
  /** Made when they are first needed. */
  private bump: Bump | undefined = undefined;
  private dense: DenseFinish | undefined = undefined;

  constructor(
    private readonly capacity: number,
    private readonly arena: Arena,
    private readonly factors: Factors,
    private readonly tolerances: Tolerances,
  ) {
    this.singletons = new Singletons(capacity, arena, tolerances);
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

    const malformed = singletons.take(B, factors);
    if (malformed !== NONE) throw faultInColumn(B, malformed);
    this.upperTriangle = factors.emptyColumnsOfL = singletons.upperTriangle;
    this.lowerTriangle = factors.rank - this.upperTriangle;
    spend(B.rows + entries);
    if (factors.rank < Math.min(B.rows, B.cols)) this.eliminateBump(B, spend);

    factors.slots = factors.rank;
    if (factors.rank === B.rows && factors.rank === B.cols) factors.indexBySlots();
    this.work += WORK_PER_ROW * B.rows + WORK_PER_ENTRY * (factors.entriesOfL + factors.entriesOfU);
  }

  private eliminateBump(B: SparseMatrix, spend: Spend): void {
    const { factors } = this;
    const bump = (this.bump ??= new Bump(this.capacity, this.arena));
    const search = new MarkowitzSearch(bump, this.tolerances.factorTolerance);
    bump.load(B, this.singletons, factors);
    let isDense = false;
    let spent = 0;
    while (bump.entries > 0) {
      if (bump.work >= spent + BATCH) {
        spend(bump.work - spent);
        spent = bump.work;
      }
      const density = bump.entries / (bump.rowsLeft * bump.columnsLeft);
      if (density >= CROWDED) this.columnsAtDensity30 ||= bump.columnsLeft;
      isDense = density >= DENSE;
      if (isDense || !search.findPivot()) break;
      bump.eliminate(factors, search.row, search.column);
      this.totalMerit += search.merit;
      bump.work += WORK_PER_PIVOT;
    }
    spend(bump.work - spent);

    this.work += 2 * bump.work;
    this.compressions = bump.rows.compressions + bump.columns.compressions;
    if (isDense) this.finishDense(bump, spend);
  }

  private finishDense(bump: Bump, spend: Spend): void {
    const { factors } = this;
    const dense = (this.dense ??= new DenseFinish(this.capacity, this.arena, bump));
    this.columnsAtDensity60 = bump.columnsLeft;
    dense.load();
    const { height, width, size } = dense;
    for (let first = 0, last: number; first < width && dense.rank < height; first = last) {
      const workPerColumn = height * (1 + (dense.rank >> 2));
      last = Math.min(width, first + Math.ceil(BATCH / (workPerColumn + size / 4)));
      dense.eliminate(first, last);
      spend((last - first) * workPerColumn);
    }

    const { rank } = dense;
    const triangle = (rank * (rank + 1)) / 2;
    factors.columnsOfL.makeSpace(height * rank - triangle);
    factors.rowsOfU.makeSpace(triangle + ROW_HEADROOM * rank);
    for (let first = 0, last: number; first < rank; first = last) {
      last = Math.min(rank, first + Math.ceil(BATCH / height));
      dense.record(factors, first, last);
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
