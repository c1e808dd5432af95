// At a stationary point of a nonconvex problem: is it a strict local minimizer, or is there a way on?
// The objective is level to first order along each artificial direction, and along the edge behind
// each zero multiplier. With these made conjugate to Zᵣ, as the columns of D, all rests on S = D'HD.
import { State } from "@qp/core";
import { NONE } from "../model/model.js";
import { multiplierSign } from "../model/point.js";
import type { NullSpace } from "../null-space/null-space.js";
import type { Checkpoint } from "../progress.js";
import type { Pricing } from "./pricing.js";
import type { RatioTest } from "./ratio-test.js";

/** An entry of S is zero below this, each column of D being scaled so that the terms of d'Hd sum to 1. */
const NEGLIGIBLE_CURVATURE = 1e-11;
/** Every row of H counts in that sum as at least this fraction of the largest, for the errors in d. */
const LEAST_ROW = 1e-4;
/** A shorter move along negative curvature is a degenerate step, which could cycle. */
const LEAST_MOVE = 1e-6;
/** A multiplier is surely not zero at this fraction of the gradient. */
const CLEAR_MULTIPLIER = 1e-7;

interface Edge {
  /** The inequality that it leaves, so that it can be followed only forwards; or NONE. */
  leaves: number;
  d: Float64Array;
}

/** A combination of edges. */
type Way = [weight: number, edge: Edge][];

export class SecondOrder {
  constructor(
    private readonly parts: NullSpace,
    private readonly pricing: Pricing,
    private readonly ratioTest: RatioTest,
  ) {}

  /**
   * Returns `sufficient` at a strict local minimizer and `necessary` at a dead point. Otherwise it
   * leaves the direction and the ratio test ready for a step, and returns the constraints to release.
   * With `mayWalk` that step may be level, if there is descent beyond it.
   */
  examine(mayWalk: boolean): "sufficient" | "necessary" | number[] {
    const edges = this.levelEdges();
    const S = this.curvatures(edges);
    for (const way of negativeWays(edges, S)) {
      if (this.leadsDown(way)) return released(way);
    }
    // Edges that can only be followed forwards gain nothing from a positive entry between them.
    const oneWay = (i: number): boolean => edges[i].leaves !== NONE;
    const worstCase = S.map((row, i) =>
      row.map((s, j) => (i !== j && oneWay(i) && oneWay(j) ? Math.min(s, 0) : s)),
    );
    if ([S, worstCase].some((matrix) => isDefinite(matrix, this.parts.checkpoint)))
      return "sufficient";
    for (const edge of edges.filter((_, i) => mayWalk && S[i][i] === 0)) {
      for (const way of bothWays([[1, edge]])) if (this.leadsToDescent(way)) return released(way);
    }
    return "necessary";
  }

  private levelEdges(): Edge[] {
    const { model, point, working, direction } = this.parts;
    const edges: Edge[] = [];
    for (let k = working.reduced.size; k < working.tq.nullity; k++) {
      working.tq.nullVector(k, direction.rate);
      edges.push({ leaves: NONE, d: this.conjugated() });
    }
    for (let k = 0; k < model.n + model.m; k++) {
      if (!this.pricing.isWeak(k)) continue;
      working.edge(k, multiplierSign(point.state[k]), direction.rate);
      edges.push({ leaves: k, d: this.conjugated() });
    }
    return edges;
  }

  /** The direction p, less Zᵣ(R'R)⁻¹Zᵣ'Hp, scaled. */
  private conjugated(): Float64Array {
    const { model, working, direction } = this.parts;
    this.parts.checkpoint();
    const p = direction.rate.slice(0, model.n);
    model.multiplyHessian(direction.rate, direction.product);
    direction.reduce(direction.product, working.reduced.size);
    direction.newton(-1);
    const d = p.map((entry, j) => entry + direction.rate[j]);
    const weight = (j: number): number =>
      (j < model.curved ? model.hessianNorm[j] : 0) + LEAST_ROW * model.hessianScale;
    const terms = d.reduce((sum, entry, j) => sum + weight(j) * entry * entry, 0);
    return d.map((entry) => entry / Math.sqrt(terms));
  }

  private curvatures(edges: Edge[]): Float64Array[] {
    const { model, direction } = this.parts;
    const { rate, product } = direction;
    return edges.map(({ d }) => {
      this.parts.checkpoint();
      rate.set(d);
      model.multiplyHessian(rate, product);
      return Float64Array.from(edges, (other) => {
        rate.set(other.d);
        const entry = model.dot(rate, product);
        return Math.abs(entry) > NEGLIGIBLE_CURVATURE ? entry : 0;
      });
    });
  }

  /** Whether a real step can be taken this way, and lowers the objective. */
  private leadsDown(way: Way): boolean {
    const { model, point, working, direction } = this.parts;
    const step = this.search(way);
    const curvature = working.reduced.curvatureAlong(direction.rate, direction.product);
    return (
      step > 0 &&
      curvature < 0 &&
      model.dot(point.gradient, direction.rate) + (step * curvature) / 2 < 0
    );
  }

  /** Whether a level walk this way ends where a multiplier has come to have the wrong sign. */
  private leadsToDescent(way: Way): boolean {
    const { model, point, working, direction } = this.parts;
    const step = this.search(way);
    if (!(step > 0 && step < Infinity)) return false;
    const before = point.multiplier.slice();
    working.multipliers(direction.product, point.multiplier);
    const after = before.map((lambda, k) => lambda + step * point.multiplier[k]);
    point.multiplier.set(before);
    const clear =
      CLEAR_MULTIPLIER * (this.pricing.scale + step * direction.length * model.hessianScale);
    return after.some(
      (lambda, k) => multiplierSign(point.state[k]) * lambda * model.norm[k] < -clear,
    );
  }

  /** Sets the direction and runs the ratio test. Returns the step, or 0 if it is degenerate. */
  private search(way: Way): number {
    const { model, point, direction, checkpoint } = this.parts;
    checkpoint();
    for (let j = 0; j < model.n; j++)
      direction.rate[j] = way.reduce((sum, [weight, { d }]) => sum + weight * d[j], 0);
    direction.complete();
    const states = point.state.slice();
    for (const k of released(way)) point.state[k] = State.Inactive;
    this.ratioTest.limit(Infinity);
    point.state.set(states);
    return this.ratioTest.step * direction.length > LEAST_MOVE ? this.ratioTest.step : 0;
  }
}

function released(way: Way): number[] {
  return way.map(([, edge]) => edge.leaves).filter((k) => k !== NONE);
}

/** The way and its reverse, as far as they leave inequalities on the feasible side. */
function* bothWays(way: Way): Generator<Way> {
  for (const sign of [1, -1]) {
    if (way.some(([weight, { leaves }]) => leaves !== NONE && sign * weight < 0)) continue;
    yield way.map(([weight, edge]) => [sign * weight, edge]);
  }
}

/** The directions of negative curvature that the 1 × 1 and 2 × 2 pivots of S show, either way round. */
function* negativeWays(edges: Edge[], S: Float64Array[]): Generator<Way> {
  for (let i = 0; i < edges.length; i++) if (S[i][i] < 0) yield* bothWays([[1, edges[i]]]);
  for (let i = 0; i < edges.length; i++) {
    for (let j = 0; j < i; j++) {
      const [a, b, c] = [S[i][i], S[i][j], S[j][j]];
      const least = (a + c) / 2 - Math.hypot((a - c) / 2, b);
      if (b === 0 || least >= 0) continue;
      const length = Math.hypot(b, least - a);
      yield* bothWays([
        [b / length, edges[i]],
        [(least - a) / length, edges[j]],
      ]);
    }
  }
}

/** Whether elimination finds every pivot positive. */
function isDefinite(matrix: Float64Array[], checkpoint: Checkpoint): boolean {
  const S = matrix.map((row) => row.slice());
  for (let k = 0; k < S.length; k++) {
    checkpoint();
    if (!(S[k][k] > NEGLIGIBLE_CURVATURE)) return false;
    for (let i = k + 1; i < S.length; i++) {
      for (let j = i; j < S.length; j++) S[i][j] -= (S[k][i] * S[k][j]) / S[k][k];
    }
  }
  return true;
}
