// The first working set: chosen from x at a cold start, or taken from given states at a warm one.
// With the rows scaled to length 1 no diagonal of T exceeds 1, so the least pivot that is accepted
// bounds the ratio of its largest diagonal to its smallest.
import { State } from "@qp/core";
import type { DenseVector, Workspace } from "@qp/dense-la/internal";
import { NONE, type Model } from "../model/model.js";
import type { Point } from "../model/point.js";
import type { WorkingSet } from "./working-set.js";

/** The least pivot of a constraint that is only a guess, and of one that is known to be wanted. */
const GUESS_PIVOT = 1e-2;
const WANTED_PIVOT = 1e-9;
/** Factors are made afresh between solves once they have had this many updates, and n more. */
const STALE_UPDATES = 500;

export class Crash {
  private readonly wanted: Int32Array;
  private readonly normal: DenseVector;
  private readonly remainder: DenseVector;

  static size(n: number, m: number): number {
    return 3 * (n + m + 1);
  }

  constructor(
    space: Workspace,
    private readonly model: Model,
    private readonly point: Point,
    private readonly working: WorkingSet,
  ) {
    this.wanted = space.integers(model.n + model.m);
    this.normal = space.vector(model.n);
    this.remainder = space.vector(model.n + model.m);
  }

  /** Takes the equalities, and the inequalities that x violates or nearly reaches. */
  cold(tolerance: number): void {
    const { model, point, working } = this;
    const { n, m, lower, upper } = model;
    for (let j = 0; j < n; j++) point.state[j] = this.nearBound(j, tolerance);
    working.restart();
    working.placeVariables();
    model.completeWithRows(point.value);
    for (let k = n; k < n + m; k++) if (lower[k] === upper[k]) this.addEquality(k);
    for (let k = n; k < n + m && working.tq.nullity > 0; k++) {
      const state = this.nearBound(k, tolerance);
      if (state !== State.Inactive && state !== State.Equality) working.add(k, state, GUESS_PIVOT);
    }
    working.place();
    if (model.curved === 0 && m <= n) this.makeVertex();
  }

  /** Factorizes afresh for the given states, less those that are dependent or have no bound. */
  load(states: ArrayLike<number>): void {
    this.want(states);
    this.rebuild();
  }

  /** As `load`, but by updates of the present factors when that is cheaper. */
  moveTo(states: ArrayLike<number>): void {
    const { wanted, working } = this;
    const { state } = this.point;
    this.want(states);
    let changes = 0;
    for (let k = 0; k < state.length; k++) {
      if ((state[k] === State.Inactive) !== (wanted[k] === State.Inactive)) changes++;
      else state[k] = wanted[k];
    }
    const stale = working.updates > STALE_UPDATES + this.model.n;
    if (stale || changes > 4 + working.tq.range.length / 2) return this.rebuild();
    working.reduced.singular = false;
    for (let k = 0; k < state.length && changes > 0; k++) {
      if (state[k] !== wanted[k] && wanted[k] === State.Inactive) working.remove(k);
    }
    for (let k = 0; k < state.length && changes > 0; k++) {
      if (state[k] !== wanted[k]) working.add(k, wanted[k] as State, WANTED_PIVOT);
    }
  }

  private want(states: ArrayLike<number>): void {
    const { wanted, point } = this;
    for (let k = 0; k < wanted.length; k++) wanted[k] = point.allowedState(k, states[k]);
  }

  private rebuild(): void {
    const { wanted, working } = this;
    this.point.state.set(wanted);
    working.restart();
    for (let k = this.model.n; k < wanted.length; k++) {
      if (wanted[k] !== State.Inactive) working.add(k, wanted[k] as State, WANTED_PIVOT);
    }
    working.updates = 0;
  }

  private nearBound(k: number, tolerance: number): State {
    const lower = this.model.lower[k];
    const upper = this.model.upper[k];
    if (lower === upper) return State.Equality;
    const value = this.point.value[k];
    const atUpper = upper - value < value - lower;
    const bound = atUpper ? upper : lower;
    const near =
      Number.isFinite(bound) && -this.point.violation(k) <= tolerance * (1 + Math.abs(bound));
    return near ? this.point.stateAt(k, atUpper) : State.Inactive;
  }

  /** An equality comes before any inequality: if need be, it frees the variable that suits it best. */
  private addEquality(k: number): void {
    const { model, working, normal, remainder } = this;
    const { state } = this.point;
    if (working.add(k, State.Equality, GUESS_PIVOT) > 0) return;
    model.normal(k, normal);
    working.multipliers(normal, remainder);
    let chosen = NONE;
    let largest = WANTED_PIVOT * model.norm[k];
    for (let j = 0; j < model.n; j++) {
      if (state[j] === State.Equality || Math.abs(remainder[j]) <= largest) continue;
      largest = Math.abs(remainder[j]);
      chosen = j;
    }
    if (chosen === NONE) return;
    if (state[chosen] !== State.Inactive) working.remove(chosen);
    working.add(k, State.Equality, WANTED_PIVOT);
  }

  /**
   * Holds variables where they are until none can move, so that an LP takes simplex steps. One that
   * is outside its bounds goes on the nearer, since phase 1 looks only at what is not held.
   */
  private makeVertex(): void {
    const { working, normal: z } = this;
    while (working.tq.nullity > 0) {
      working.tq.nullVector(working.tq.nullity - 1, z);
      let chosen = 0;
      for (let j = 1; j < z.length; j++) if (Math.abs(z[j]) > Math.abs(z[chosen])) chosen = j;
      const state = this.point.violation(chosen) > 0 ? this.nearBound(chosen, 0) : State.Held;
      if (working.add(chosen, state, 0) === 0) break;
    }
    working.place();
  }
}
