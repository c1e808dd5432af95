// Activity bounds under generalized upper bounds (GUBs): rows  Σ xⱼ ≤ 1  or  Σ xⱼ = 1  with x ≥ 0. The
// members of a GUB add at most their largest coefficient to another row, not the sum of them. With
// these sharper figures a side may prove redundant, and bounds and coefficients are tightened again.
import { Activity, columnOf, plus, signedBy } from "@qp/propagation/internal";
import { NONE } from "../../linked-matrix.js";
import { cleanDifference, isModerate, padded } from "../../tolerances.js";
import { Infeasible, type IntegerProblem } from "../integer-problem.js";
import { tightenToExcess, WORTHWHILE_FALL } from "./coefficient-tightening.js";

/** The GUBs that are remembered for each variable. */
const CHOICES = 3;
/** Each sweep that fixes variables is followed by another, up to this many. */
const MOST_SWEEPS = 30;

export function tightenUnderGubs(problem: IntegerProblem): void {
  const { rowRemoved, activities } = problem;
  const grouping = new Grouping(problem);
  if (!grouping.size.some((size) => size > 0)) return;
  let rows = [...rowRemoved.keys()].filter((i) => rowRemoved[i] === 0 && grouping.size[i] === 0);
  for (let sweep = 0; sweep < MOST_SWEEPS && rows.length > 0; sweep++) {
    const fixings = grouping.fixings;
    rows = rows.filter((i) => {
      activities.refresh(i);
      // Differences of coefficients are not compensated here.
      if (!isModerate(activities.largest[i]) || !grouping.split(i)) return false;
      const sign = problem.soleSide(i);
      tightenSide(problem, grouping, i, sign || 1);
      if (sign === 0 && grouping.split(i)) tightenSide(problem, grouping, i, -1);
      return true;
    });
    if (grouping.fixings === fixings) return;
  }
}

function tightenSide(problem: IntegerProblem, grouping: Grouping, i: number, sign: number): void {
  const side = problem.side(i, sign);
  if (side === Infinity) return;
  const { least, negatedMost } = grouping.measure(sign);
  const fixings = problem.tightenings;
  if (least.infinite === 0) {
    const slack = least.slack(side) + least.error + problem.tolerance;
    if (slack < 0) throw new Infeasible();
    if (isModerate(slack)) grouping.fixBeyond(sign, slack);
  }
  if (negatedMost.infinite > 0 || problem.isEquation(i) || problem.tightenings > fixings) return;
  const excess = padded(negatedMost.slack(-side), negatedMost.error);
  if (excess <= problem.activities.margin[i]) {
    problem.setSide(i, sign, Infinity);
    problem.touchColumnsOf(i);
  } else if (problem.soleSide(i) === sign && excess > problem.tolerance) {
    grouping.raiseWithin(sign, excess);
    tightenToExcess(problem, i, excess, grouping.loose);
  }
}

/** The entries of one row, split among the GUBs that hold two or more of them. */
class Grouping {
  /** For each row that is a GUB, its members that may be positive; 0 for other rows. */
  readonly size: Int32Array;
  fixings = 0;
  /** The entries that are in no group. */
  loose: number[] = [];
  private groups: { gub: number; entries: number[]; low: number; high: number }[] = [];
  private readonly gubsOf: Int32Array;
  private readonly overlap: Int32Array;
  private readonly groupOf: Int32Array;
  private readonly least = new Activity();
  private readonly negatedMost = new Activity();

  constructor(private readonly problem: IntegerProblem) {
    const { rows, columns } = problem.matrix;
    const m = problem.rowLower.length;
    this.size = new Int32Array(m);
    this.overlap = new Int32Array(m);
    this.groupOf = new Int32Array(m).fill(NONE);
    this.gubsOf = new Int32Array(CHOICES * problem.c.length).fill(NONE);
    const gubs = [...this.size.keys()].filter((i) => isGub(problem, i));
    gubs.sort(
      (i, k) => +problem.isEquation(k) - +problem.isEquation(i) || rows.length[k] - rows.length[i],
    );
    const count = new Uint8Array(problem.c.length);
    for (const i of gubs) {
      this.size[i] = rows.length[i];
      for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
        const j = columns.of[p];
        if (count[j] < CHOICES) this.gubsOf[CHOICES * j + count[j]++] = i;
      }
    }
  }

  /** Puts each entry of row i with the GUB that overlaps the row most. False if no group is formed. */
  split(i: number): boolean {
    const { overlap, gubsOf, groupOf, problem } = this;
    const { rows, columns } = problem.matrix;
    for (const { gub } of this.groups) groupOf[gub] = NONE;
    this.groups = [];
    this.loose = [];
    this.countOverlap(i, 1);
    for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
      const j = columns.of[p];
      let gub = NONE;
      for (let k = CHOICES * j; k < CHOICES * (j + 1) && gubsOf[k] !== NONE; k++) {
        if (overlap[gubsOf[k]] > (gub === NONE ? 1 : overlap[gub])) gub = gubsOf[k];
      }
      if (gub === NONE || !problem.isActive(j)) this.loose.push(p);
      else if (groupOf[gub] !== NONE) this.groups[groupOf[gub]].entries.push(p);
      else groupOf[gub] = this.groups.push({ gub, entries: [p], low: 0, high: 0 }) - 1;
    }
    this.countOverlap(i, -1);
    problem.spend(4 * rows.length[i]);
    return this.groups.length > 0;
  }

  /** The least and the negated greatest activity of the row times `sign`. */
  measure(sign: number): { least: Activity; negatedMost: Activity } {
    const { problem, least, negatedMost } = this;
    const { columns, value } = problem.matrix;
    least.clear();
    negatedMost.clear();
    for (const p of this.loose) {
      const s = signedBy(columns.of[p], sign * value[p]);
      least.add(Math.abs(value[p]), problem.least(s));
      negatedMost.add(-Math.abs(value[p]), problem.greatest(s));
    }
    for (const group of this.groups) {
      // The group may add nothing, unless it holds all of an equation.
      const isFull = problem.isEquation(group.gub) && group.entries.length === this.size[group.gub];
      group.low = group.high = isFull ? sign * value[group.entries[0]] : 0;
      for (const p of group.entries) {
        group.low = Math.min(group.low, sign * value[p]);
        group.high = Math.max(group.high, sign * value[p]);
      }
      least.add(group.low, 1);
      negatedMost.add(-group.high, 1);
    }
    return { least, negatedMost };
  }

  /** Bounds the integers that cannot rise without using up the slack. */
  fixBeyond(sign: number, slack: number): void {
    const { problem } = this;
    const { columns, value } = problem.matrix;
    for (const { entries, low } of this.groups) {
      for (const p of entries) {
        const j = columns.of[p];
        if (problem.isBinary(j) && sign * value[p] - low > slack) this.limit(plus(j), 0);
      }
    }
    for (const p of this.loose) {
      if (problem.integer[columns.of[p]] === 0) continue;
      const s = signedBy(columns.of[p], sign * value[p]);
      this.limit(s, problem.least(s) + Math.floor(slack / Math.abs(value[p])));
    }
  }

  /** A binary member that leaves the side redundant has its coefficient raised until it only just does. */
  raiseWithin(sign: number, excess: number): void {
    const { problem } = this;
    const { matrix } = problem;
    for (const { entries, low, high } of this.groups) {
      const floor = cleanDifference(high, excess);
      const isTiny = floor !== 0 && Math.abs(floor) < WORTHWHILE_FALL * (high - low);
      if (isTiny || floor - low <= WORTHWHILE_FALL * (high - low)) continue;
      for (const p of entries) {
        if (!problem.isBinary(matrix.columns.of[p]) || sign * matrix.value[p] >= floor) continue;
        problem.setEntry(p, sign * floor);
        problem.tightenings++;
      }
    }
  }

  private limit(s: number, value: number): void {
    const { problem, gubsOf } = this;
    const j = columnOf(s);
    if (!problem.isActive(j)) return;
    problem.limitTo(s, value);
    if (problem.isActive(j)) return;
    this.fixings++;
    if (problem.upper[j] !== 0) return;
    for (let k = CHOICES * j; k < CHOICES * (j + 1) && gubsOf[k] !== NONE; k++)
      this.size[gubsOf[k]]--;
  }

  private countOverlap(i: number, step: number): void {
    const { overlap, gubsOf } = this;
    const { rows, columns } = this.problem.matrix;
    for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
      const first = CHOICES * columns.of[p];
      for (let k = first; k < first + CHOICES && gubsOf[k] !== NONE; k++)
        overlap[gubsOf[k]] += step;
    }
  }
}

function isGub(problem: IntegerProblem, i: number): boolean {
  const { matrix, lower } = problem;
  const { rows, columns, value } = matrix;
  if (rows.length[i] < 3 || Math.abs(value[rows.first[i]]) !== 1) return false;
  const sign = value[rows.first[i]];
  if (problem.side(i, sign) !== 1) return false;
  for (let p = rows.first[i]; p !== NONE; p = rows.next[p], matrix.visits++) {
    if (value[p] !== sign || lower[columns.of[p]] !== 0) return false;
  }
  return true;
}
