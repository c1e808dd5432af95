// One step of the local search: a chain of moves, as in an ejection chain. The first repairs a
// violated row, and each later one the row that the chain has harmed most. So a variable that leaves
// an assignment row is followed by one that enters it, and an item put in a full bin by one taken out.
// No variable moves twice in a chain. The chain ends as soon as it has lowered the penalty; if it
// never does, the first row gains weight.
import { NONE } from "@qp/propagation/internal";
import { IndexSet } from "../index-set.js";
import type { Repair } from "./repair.js";
import type { WeightedPoint } from "./weighted-point.js";

/** How a step is taken. */
export interface StepRule {
  /** The most moves in a chain. */
  depth: number;
  /** The work to spend on choosing the first move. Little work makes the choice nearly random. */
  firstSample: number;
  /**
   * If positive, the best beginning of a chain is kept even if it raises the penalty, and may not
   * be undone for up to this many steps. If 0, such a chain is undone at once.
   */
  tenure: number;
}

/** The work to spend on choosing each move after the first. */
const LATER_SAMPLE = 600;
/** A gain no larger than this is rounding error. A weight starts at 1 for each typical entry. */
const NO_GAIN = 1e-9;

export class CompoundMove {
  /** The chain so far: each variable, and its value and its two tabu marks before the chain. */
  private readonly columns: Int32Array;
  private readonly oldValues: Float64Array;
  private readonly oldTabu: Float64Array;
  private length = 0;
  /** The rows that the chain has touched, and the penalty of each before it. */
  private readonly touched: IndexSet;
  private readonly oldPenalty: Float64Array;

  constructor(
    private readonly point: WeightedPoint,
    private readonly repair: Repair,
    private readonly random: () => number,
    greatestDepth: number,
  ) {
    this.columns = new Int32Array(greatestDepth);
    this.oldValues = new Float64Array(greatestDepth);
    this.oldTabu = new Float64Array(2 * greatestDepth);
    this.touched = new IndexSet(point.penalty.length);
    this.oldPenalty = new Float64Array(point.penalty.length);
  }

  /** Takes a step from violated row `first`. */
  step(first: number, { depth, firstSample, tenure }: StepRule): void {
    const { point, repair } = this;
    let gain = 0;
    let bestGain = -Infinity;
    let bestLength = 0;
    let found = repair.choose(first, firstSample);
    this.touched.clear();
    while (found) {
      gain += repair.gain;
      const isLast = gain > NO_GAIN || this.length + 1 === depth;
      if (!isLast) this.touchRowsOf(repair.column);
      this.extend(repair.column, repair.value);
      if (gain >= bestGain) {
        bestGain = gain;
        bestLength = this.length;
      }
      const row = isLast ? NONE : this.mostHarmedRow();
      found = row !== NONE && repair.choose(row, LATER_SAMPLE);
    }
    this.keep(tenure > 0 || bestGain >= -NO_GAIN ? bestLength : 0, tenure);
    if (bestGain <= NO_GAIN) point.raiseWeight(first, 1);
    repair.step++;
  }

  private extend(j: number, value: number): void {
    const { tabuUntil } = this.repair;
    const k = this.length++;
    this.columns[k] = j;
    this.oldValues[k] = this.point.x[j];
    for (let side = 0; side < 2; side++) {
      this.oldTabu[2 * k + side] = tabuUntil[2 * j + side];
      tabuUntil[2 * j + side] = Infinity;
    }
    this.point.move(j, value);
  }

  /** Ends the chain: undoes all but its first `count` moves, and forbids reversing those. */
  private keep(count: number, tenure: number): void {
    const { point, oldValues } = this;
    const { tabuUntil, step } = this.repair;
    while (this.length > 0) {
      const k = --this.length;
      const j = this.columns[k];
      tabuUntil[2 * j] = this.oldTabu[2 * k];
      tabuUntil[2 * j + 1] = this.oldTabu[2 * k + 1];
      if (k >= count) point.move(j, oldValues[k]);
      else if (tenure > 0) {
        const reverse = 2 * j + (point.x[j] > oldValues[k] ? 0 : 1);
        tabuUntil[reverse] = step + 2 + Math.floor(this.random() * tenure);
      }
    }
  }

  private touchRowsOf(j: number): void {
    const { point } = this;
    const { colStart, rowIndex } = point.A;
    this.touch(point.objectiveRow);
    for (let p = colStart[j]; p < colStart[j + 1]; p++) this.touch(rowIndex[p]);
    point.work += colStart[j + 1] - colStart[j];
  }

  private touch(i: number): void {
    if (this.touched.has(i)) return;
    this.touched.add(i);
    this.oldPenalty[i] = this.point.penalty[i];
  }

  private mostHarmedRow(): number {
    const { point, touched, oldPenalty } = this;
    let worst = NONE;
    let greatestHarm = 0;
    for (let k = 0; k < touched.size; k++) {
      const i = touched.members[k];
      const harm = point.penalty[i] - oldPenalty[i];
      if (harm <= greatestHarm) continue;
      greatestHarm = harm;
      worst = i;
    }
    point.work += touched.size >> 2;
    return worst;
  }
}
