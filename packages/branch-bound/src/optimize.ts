// The stages of a search: simplify the model, then branch and bound, and begin again from a tighter
// model whenever the tree offers one.
import type { Status } from "@qp/core";
import type { Model } from "./model.js";
import { roundSides } from "./presolve/round-sides.js";
import { simplify } from "./presolve/simplify.js";
import { searchEllipsoid } from "./quadratic/ellipsoid.js";
import { Perspective } from "./quadratic/perspective.js";
import type { Run } from "./run.js";
import type { Ending, Pause, Plan } from "./tree/plan.js";
import { Search } from "./tree/search.js";

const MOST_RESTARTS = 6;
const CUT_ROUNDS = 50;
const CUT_ROUNDS_AGAIN = 15;
const CUT_ROUNDS_NEARBY = 3;

const NO_POINT: Ending = { status: "optimal", bound: Infinity };

export function optimize(given: Model, run: Run): Ending {
  const spells = optimizeInSpells(given, run);
  for (;;) {
    const { done, value } = spells.next();
    if (done) return value;
  }
}

/** What rounding errors leave unsettled in a presolved model is tried again in the caller's own. */
export function* optimizeInSpells(given: Model, run: Run): Generator<Pause, Ending> {
  const { presolve } = run.strategy;
  const ending = yield* searchWithRestarts(given, run, presolve);
  const isDoubtful = presolve && ending.status === "numerical-error";
  return isDoubtful ? yield* searchWithRestarts(given, run, false) : ending;
}

function* searchWithRestarts(given: Model, run: Run, presolve: boolean): Generator<Pause, Ending> {
  const { feasibilityTolerance, ownOrder } = run.strategy;
  let [next, bound, strengthened] = [given, -Infinity, !presolve];
  for (let restarts = 0; ; restarts++) {
    if (run.mustEnd()) return { status: run.halt as Status, bound };
    const model = presolve ? simplify(next, run, true) : roundSides(next, feasibilityTolerance);
    if (model === undefined) return NO_POINT;
    if (run.mustEnd()) return { status: run.halt as Status, bound };
    if (presolve && restarts === 0) run.reportPresolve(model);
    const enumerated = presolve && ownOrder && restarts === 0 && searchEllipsoid(model, run);
    if (enumerated) return yield* enumerated;

    const perspective = strengthened ? undefined : Perspective.of(model, feasibilityTolerance);
    const search = new Search(model, run, {
      bound,
      presolved: presolve,
      cutRounds: restarts < 2 ? CUT_ROUNDS : CUT_ROUNDS_AGAIN,
      mayRestart: presolve && restarts < MOST_RESTARTS,
      restartAt: perspective?.cost ?? Infinity,
      subSearch: (near, effort) => searchNearby(near, run, effort),
    });
    let ending = search.explore();
    for (; ending.pause; ending = search.explore()) yield ending.pause;
    if (ending.restart === undefined) return ending;
    [next, bound] = [ending.restart, ending.bound];
    if (perspective) {
      const best = run.incumbent.x && next.project(run.incumbent.x);
      next = Perspective.of(next, feasibilityTolerance)?.strengthen(run, best) ?? next;
      strengthened = true;
    }
  }
}

/** A heuristic's search of part of the problem. It can only improve the incumbent. */
export function searchNearby(near: Model, run: Run, effort: number): void {
  const model = simplify(near, run, false);
  const plan: Plan = {
    bound: -Infinity,
    presolved: true,
    cutRounds: CUT_ROUNDS_NEARBY,
    mayRestart: false,
    restartAt: Infinity,
    effort,
  };
  if (model && !run.mustEnd()) new Search(model, run, plan).explore();
}
