// Second-order cones, by outer approximation: the relaxation holds some of their tangents, and gets
// more where its optimum lies outside. A fractional optimum gets them for as long as they raise the
// bound, and an integral one until it is inside. No point counts as a solution on the word of the
// tangents: the incumbent solves the true problem around its integers.
import { Tolerance } from "@qp/core/internal";
import { FINE, ROUGH, type OuterApproximation } from "../conic/outer-approximation.js";
import type { Optimum } from "../search-relaxation.js";
import type { Row } from "../separators/row.js";
import type { Subproblem } from "../subproblem.js";
import type { ConstraintHandler, Enforcement } from "./handler.js";

/** Rounds end after `patience` in a row have each closed less than `gain` of the gap. */
const AT_ROOT = { gain: 1e-3, patience: 3 };
const IN_TREE = { gain: 0.1, patience: 1 };
/** Integers that have stood for this many rounds are worth a solve of the true problem. */
const ROUNDS_BEFORE_OFFER = 2;
/** Tangents that have had no dual for this many optima are deleted, at least so many at a time. */
const OLDEST = 30;
const FEWEST_RETIRED = 10;

export class Cones implements ConstraintHandler {
  readonly name = "cones";
  readonly shapesRelaxation = true;
  private tangents: Row[] = [];
  private pace = AT_ROOT;
  /** The objective before the last round, if no other part has had a turn since. */
  private objectiveBefore = NaN;
  private idleRounds = 0;
  /** The last integral optimum of the node, and the rounds for which its integers have stood. */
  private readonly lastPoint: Float64Array;
  private standing = 0;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly outer: OuterApproximation,
  ) {
    this.lastPoint = new Float64Array(subproblem.model.problem.n);
  }

  beginNode(depth: number): void {
    this.pace = depth === 0 ? AT_ROOT : IN_TREE;
    [this.objectiveBefore, this.idleRounds] = [NaN, 0];
    this.lastPoint.fill(NaN);
    const isIdle = (cut: Row, age: number): boolean => cut.isTangent === true && age > OLDEST;
    const { rows } = this.subproblem.relaxation;
    rows.retire(isIdle, FEWEST_RETIRED);
    const isBare = depth === 0 && !rows.cuts.some((cut) => cut.isTangent);
    const supports = isBare ? this.outer.supportsOfOptimum() : [];
    if (supports.length > 0) rows.add(supports);
  }

  isSatisfied({ x, fractional, objective }: Optimum): boolean {
    if (fractional.length === 0) this.tangents = this.atIntegral(x);
    else this.tangents = this.hasStalled(objective) ? [] : this.outer.separate(x, ROUGH);
    this.objectiveBefore = this.tangents.length > 0 ? objective : NaN;
    return this.tangents.length === 0;
  }

  enforce(): Enforcement {
    return { cuts: this.tangents };
  }

  splitAnyway(): undefined {
    return undefined;
  }

  private hasStalled(objective: number): boolean {
    const { subproblem, pace, objectiveBefore } = this;
    if (Number.isNaN(objectiveBefore)) return pace === IN_TREE && this.idleRounds > 0;
    const gap = Math.min(subproblem.cutoff - objective, Math.abs(objective));
    const isIdle = objective - objectiveBefore <= pace.gain * gap + Tolerance.rounding;
    this.idleRounds = isIdle ? this.idleRounds + 1 : 0;
    return this.idleRounds >= pace.patience;
  }

  private atIntegral(x: Float64Array): Row[] {
    const { subproblem, lastPoint } = this;
    // The relaxation has its own tolerance, and may not answer to the last tangents.
    if (x.every((value, j) => value === lastPoint[j])) return [];
    const stands = subproblem.model.branchable.every((j) => Math.abs(x[j] - lastPoint[j]) < 0.5);
    this.standing = stands ? this.standing + 1 : 0;
    lastPoint.set(x);
    const tangents = this.outer.separate(x, FINE);
    if (tangents.length === 0 || this.standing !== ROUNDS_BEFORE_OFFER) return tangents;
    const { status, objective } = subproblem.offer(x, "relaxation");
    const isBest = status === "optimal" && objective <= subproblem.run.incumbent.objective;
    return isBest ? tangents.concat(this.outer.supportsOfOptimum(x)) : tangents;
  }
}
