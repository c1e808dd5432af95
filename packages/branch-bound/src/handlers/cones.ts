// Second-order cones, by outer approximation: the relaxation holds some of their tangents, and gets
// more where its optimum lies outside. A fractional optimum gets them for as long as they raise the
// bound, and an integral one until it is inside. No point counts as a solution on the word of the
// tangents: the incumbent solves the true problem around its integers.
import { Tolerance } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import { columnsOf, type AffineCone } from "../conic/affine-cone.js";
import { secantAt, soleInteger } from "../conic/secant.js";
import { tangentAt } from "../conic/tangent.js";
import type { Optimum } from "../search-relaxation.js";
import { activityOf, type Row } from "../separators/row.js";
import type { Subproblem } from "../subproblem.js";
import type { ConstraintHandler, Enforcement } from "./handler.js";

/**
 * A cone gets a tangent if it is missed by `excess` of its tail, and the tangent by `violation`. That
 * must also be this `share` of the worst in the round: each tangent costs a pivot, and a few do most of the good.
 */
const FRACTIONAL = { excess: 1e-3, violation: 1e-6, share: 0.2 };
const INTEGRAL = { excess: 1e-9, violation: 3e-9, share: 0.1 };
/** Rounds end after `patience` in a row have each closed less than `gain` of the gap. */
const AT_ROOT = { gain: 1e-3, patience: 3 };
const IN_TREE = { gain: 0.1, patience: 1 };
/** Integers that have stood for this many rounds are worth a solve of the true problem. */
const ROUNDS_BEFORE_OFFER = 2;
/** Tangents that have had no dual for this many optima are deleted, at least so many at a time. */
const OLDEST = 30;
const FEWEST_RETIRED = 10;
/** An unbounded relaxation gets the tangents at its optima in boxes that grow by this factor, up to this size. */
const BOX_GROWTH = 2;
const LARGEST_BOX = 1e12;
/** The work of testing one cone, and of making one tangent. */
const TEST_WORK = 20;
const TANGENT_WORK = 400;

export class Cones implements ConstraintHandler {
  readonly name = "cones";
  readonly shapesRelaxation = true;
  private tangents: Row[] = [];
  private pace = AT_ROOT;
  /** The objective before the last round, if no other part has had a turn since. */
  private objectiveBefore = NaN;
  private idleRounds = 0;
  /** The last integral optimum, the rounds for which its integers have stood, and all that were offered. */
  private readonly lastPoint: Float64Array;
  private standing = 0;
  private readonly offered = new Set<number>();
  private box = 1;
  private readonly soleIntegers: number[];

  constructor(
    private readonly subproblem: Subproblem,
    private readonly cones: readonly AffineCone[],
  ) {
    this.lastPoint = new Float64Array(subproblem.model.problem.n).fill(NaN);
    this.soleIntegers = cones.map((cone) => soleInteger(cone, subproblem.model.isInteger));
  }

  beginNode(depth: number): void {
    this.pace = depth === 0 ? AT_ROOT : IN_TREE;
    [this.objectiveBefore, this.idleRounds] = [NaN, 0];
    this.lastPoint.fill(NaN);
    const isIdle = (cut: Row, age: number): boolean => cut.isTangent === true && age > OLDEST;
    this.subproblem.relaxation.rows.retire(isIdle, FEWEST_RETIRED);
  }

  isSatisfied(optimum: Optimum): boolean {
    const { x, fractional, objective } = optimum;
    if (fractional.length === 0) this.tangents = this.atIntegral(x);
    else this.tangents = this.hasStalled(objective) ? [] : this.separate(x, FRACTIONAL);
    this.objectiveBefore = this.tangents.length > 0 ? objective : NaN;
    return this.tangents.length === 0;
  }

  enforce(): Enforcement {
    return { cuts: this.tangents };
  }

  splitAnyway(): undefined {
    return undefined;
  }

  cutRays(): boolean {
    const { subproblem } = this;
    const columns = [...new Set(columnsOf(this.cones))];
    while (this.box < LARGEST_BOX && !subproblem.run.mustEnd()) {
      this.box *= BOX_GROWTH;
      const { status, x } = subproblem.relaxation.solveInBox(subproblem.domain, columns, this.box);
      // A ray that moves no member of a cone is a ray of the true problem.
      if (status === "unbounded") return false;
      const tangents = status === "optimal" ? this.separate(x, FRACTIONAL) : [];
      if (tangents.length === 0) continue;
      subproblem.relaxation.rows.add(tangents);
      return true;
    }
    return false;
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
    const { subproblem, lastPoint, offered } = this;
    // The relaxation has its own tolerance, and may not answer to the last tangents.
    if (x.every((value, j) => value === lastPoint[j])) return [];
    const { branchable } = subproblem.model;
    const stands = branchable.every((j) => Math.abs(x[j] - lastPoint[j]) < 0.5);
    this.standing = stands ? this.standing + 1 : 0;
    lastPoint.set(x);
    const tangents = this.separate(x, INTEGRAL);
    if (tangents.length > 0 && this.standing === ROUNDS_BEFORE_OFFER) {
      const hash = branchable.reduce(
        (sum, j) => Math.imul(sum ^ Math.round(x[j]), 0x9e3779b1) + j,
        0,
      );
      if (!offered.has(hash)) subproblem.offer(lastPoint, "relaxation");
      offered.add(hash);
    }
    return tangents;
  }

  private separate(x: Float64Array, least: typeof FRACTIONAL): Row[] {
    const cuts: Row[] = [];
    this.cones.forEach((cone, k) => {
      const z = this.soleIntegers[k];
      const secant = z === NONE ? undefined : secantAt(cone, z, x, least.excess);
      const cut = secant ?? tangentAt(cone, x, least.excess);
      if (cut && activityOf(cut, x) > cut.upper + least.violation) cuts.push(cut);
    });
    this.subproblem.spend(TEST_WORK * this.cones.length + TANGENT_WORK * cuts.length);
    const misses = cuts.map((cut) => activityOf(cut, x) - cut.upper);
    const worst = misses.reduce((most, miss) => Math.max(most, miss), 0);
    return cuts.filter((_, k) => misses[k] >= least.share * worst);
  }
}
