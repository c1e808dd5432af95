// PBQ = LU for any B: singletons, then Markowitz pivots, then a dense finish.
import type { SparseMatrix } from "@qp/core";
import type { Arena } from "./arena.js";
import { Bump } from "./bump.js";
import { DenseFinish, type Spend } from "./dense-finish.js";
import type { Factors } from "./factors.js";
import { MarkowitzSearch } from "./markowitz.js";
import { Singletons } from "./singletons.js";
import type { Tolerances } from "./tolerances.js";

/** The density of the remainder that is reported, and the one at which it is treated as dense. */
const CROWDED = 0.3;
const DENSE = 0.6;

/** What a row of B, an entry of the factors and a Markowitz pivot cost, in steps of a solve. */
const WORK_PER_ROW = 20;
const WORK_PER_ENTRY = 8;
const WORK_PER_PIVOT = 100;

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
  private readonly bump: Bump;
  private readonly search: MarkowitzSearch;
  private readonly denseFinish: DenseFinish;

  constructor(
    capacity: number,
    arena: Arena,
    private readonly factors: Factors,
    tolerances: Tolerances,
  ) {
    this.singletons = new Singletons(capacity, arena, factors, tolerances);
    this.bump = new Bump(capacity, arena, factors, tolerances);
    this.search = new MarkowitzSearch(this.bump, tolerances.factorTolerance);
    this.denseFinish = new DenseFinish(capacity, this.bump, factors);
  }

  /** The size of B's largest entry. */
  get largestEntry(): number {
    return this.singletons.largestEntry;
  }

  run(B: SparseMatrix, spend: Spend): void {
    const { factors, singletons } = this;
    factors.reset(B.rows, B.cols, B.colStart[B.cols]);
    this.totalMerit = this.columnsAtDensity30 = this.columnsAtDensity60 = 0;
    this.compressions = this.work = 0;

    singletons.load(B);
    singletons.takeColumns(B);
    this.upperTriangle = factors.rank;
    singletons.takeRows(B);
    this.lowerTriangle = factors.rank - this.upperTriangle;
    spend(B.rows + B.colStart[B.cols]);
    if (factors.rank < Math.min(B.rows, B.cols)) this.eliminateBump(B, spend);

    factors.finish(factors.rank === B.rows && factors.rank === B.cols);
    this.work += WORK_PER_ROW * B.rows + WORK_PER_ENTRY * (factors.entriesOfL + factors.entriesOfU);
  }

  private eliminateBump(B: SparseMatrix, spend: Spend): void {
    const { bump, search } = this;
    bump.load(B, this.singletons);
    while (bump.entries > 0) {
      const density = bump.entries / (bump.rowsLeft * bump.columnsLeft);
      if (density >= CROWDED) this.columnsAtDensity30 ||= bump.columnsLeft;
      if (density >= DENSE) {
        this.finishDense(spend);
        break;
      }
      if (!search.findPivot()) break;
      this.totalMerit += search.merit;
      this.work += WORK_PER_PIVOT;
      const before = bump.work;
      bump.eliminate(search.row, search.column);
      spend(WORK_PER_PIVOT + bump.work - before);
    }
    this.work += 2 * bump.work;
    this.compressions = bump.rows.compressions + bump.columns.compressions;
  }

  private finishDense(spend: Spend): void {
    const { rowsLeft, columnsLeft } = this.bump;
    const before = this.factors.rank;
    this.columnsAtDensity60 = columnsLeft;
    this.denseFinish.eliminate(spend);
    for (let k = 1; k <= this.factors.rank - before; k++) {
      const merit = (rowsLeft - k) * (columnsLeft - k);
      this.totalMerit += merit;
      this.work += merit >> 1;
    }
  }
}
