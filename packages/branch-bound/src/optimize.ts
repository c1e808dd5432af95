// The stages of a search: presolve the model, then branch and bound, and begin again from a tighter
// model whenever the tree offers one.
import type { Status } from "@qp/core";
import { presolveInteger, roundSides } from "@qp/presolve/internal";
import { Components } from "./components.js";
import { chooseFormulation } from "./lifted/formulation.js";
import { withFiniteRanges } from "./lifted/ranges.js";
import { searchEllipsoid } from "./quadratic/ellipsoid.js";
import { Perspective } from "./quadratic/perspective.js";
import type { Run } from "./run.js";
import { SearchModel } from "./search-model.js";
import { findFreeChoices } from "./symmetry/free-choices.js";
import type { Ending, Pause, Plan } from "./tree/plan.js";
import { Search } from "./tree/search.js";

const MOST_RESTARTS = 10;
/** The most rounds of cuts at the first roots, at later ones, and in a heuristic's tree. */
const CUT_ROUNDS = 100;
const CUT_ROUNDS_AGAIN = 20;
const CUT_ROUNDS_NEARBY = 5;
/** Building a tree and its relaxation takes about as long as this many passes over the model. */
const SET_UP_PASSES = 80;

const NO_POINT: Ending = { status: "optimal", bound: Infinity };

export function optimize(given: SearchModel, run: Run): Ending {
  const spells = optimizeInSpells(given, run);
  for (;;) {
    const { done, value } = spells.next();
    if (done) return value;
  }
}

/** What rounding errors leave unsettled in a presolved model is tried again in the caller's own. */
export function* optimizeInSpells(given: SearchModel, run: Run): Generator<Pause, Ending> {
  // Presolve takes the objective to be convex.
  if (run.formulation === "spatial") {
    const whole = withRoundedSides(given, run.strategy.feasibilityTolerance);
    const ranged = whole ? withFiniteRanges(whole, run) : NO_POINT;
    return ranged instanceof SearchModel ? yield* searchWithRestarts(ranged, run, false) : ranged;
  }
  const { presolve } = run.strategy;
  const ending = yield* searchWithRestarts(given, run, presolve);
  const isDoubtful = presolve && ending.status === "numerical-error";
  if (!isDoubtful) return ending;
  run.formulation = "quadratic";
  return yield* searchWithRestarts(given, run, false);
}

function* searchWithRestarts(
  given: SearchModel,
  run: Run,
  presolve: boolean,
): Generator<Pause, Ending> {
  const { feasibilityTolerance, ownOrder } = run.strategy;
  let [next, bound, strengthened] = [given, -Infinity, !presolve || !given.isComplete];
  const hasStart = run.settings.start !== undefined || run.settings.crashHints !== undefined;
  let maySplit =
    given.isComplete && presolve && !hasStart && ownOrder && run.strategy.nodeLimit === Infinity;
  let inheritance: Pick<Plan, "pseudocosts" | "earlierCuts"> = {};
  for (let restarts = 0; ; restarts++) {
    if (run.mustEnd()) return { status: run.halt as Status, bound };
    let model = presolve ? presolveMain(next, run) : withRoundedSides(next, feasibilityTolerance);
    if (model?.isComplete && presolve && restarts === 0) model = withFreeChoices(model, run);
    if (model === undefined) return NO_POINT;
    if (run.mustEnd()) return { status: run.halt as Status, bound };
    if (presolve && restarts === 0) run.reportPresolve(model);
    const enumerated =
      presolve && ownOrder && restarts === 0 && model.isComplete && searchEllipsoid(model, run);
    if (enumerated) return yield* enumerated;
    if (presolve && restarts === 0) chooseFormulation(model, run);
    strengthened ||= run.formulation !== "quadratic";

    const perspective = strengthened ? undefined : Perspective.of(model, feasibilityTolerance);
    const components = maySplit ? Components.of(model) : undefined;
    const search = new Search(model, run, {
      bound,
      presolved: presolve,
      cutRounds: restarts < 2 ? CUT_ROUNDS : CUT_ROUNDS_AGAIN,
      mayRestart: presolve && restarts < MOST_RESTARTS,
      restartAt: Math.min(perspective?.cost ?? Infinity, components?.restartAt ?? Infinity),
      ...inheritance,
      subSearch: subSearcher(run),
    });
    let ending = search.explore();
    for (; ending.pause; ending = search.explore()) yield ending.pause;
    if (ending.restart === undefined) return ending;
    run.earlierWork += search.subproblem.work;
    [next, bound] = [ending.restart.model, ending.bound];
    if (components) {
      const rest = components.solve(next, run, optimize);
      if (rest === undefined) return NO_POINT;
      [next, maySplit] = [rest, false];
    }
    const { pseudocosts } = search.subproblem;
    inheritance = { pseudocosts, earlierCuts: { ...ending.restart, model: next } };
    if (perspective) {
      const best = run.incumbent.x && next.project(run.incumbent.x);
      next = Perspective.of(next, feasibilityTolerance)?.strengthen(run, best) ?? next;
      strengthened = true;
    }
  }
}

function withRoundedSides(model: SearchModel, tolerance: number): SearchModel | undefined {
  const rounded = roundSides(model.problem, tolerance);
  return rounded && model.with(rounded);
}

function presolveMain(
  model: SearchModel,
  { budget, strategy, statistics }: Run,
): SearchModel | undefined {
  const { feasibilityTolerance } = strategy;
  const presolved = presolveInteger(model.problem, {
    budget,
    feasibilityTolerance,
    protect: model.protectedColumns(),
  });
  const part = statistics.of("presolve", "integer");
  part.calls++;
  part.work += presolved?.work ?? 0;
  return presolved && model.reducedTo(presolved);
}

/** The model after the choices that symmetry makes free. It must hold all the constraints. */
function withFreeChoices(model: SearchModel, run: Run): SearchModel | undefined {
  const { search, propagation, feasibilityTolerance } = run.strategy;
  if (search !== "default" || !propagation || run.mustEnd()) return model;
  const { bounds, work } = findFreeChoices(model, feasibilityTolerance);
  const part = run.statistics.of("presolve", "symmetry");
  part.calls++;
  part.work += work;
  part.bounds += bounds.length / 2;
  if (bounds.length === 0) return model;
  const domain = model.newDomain();
  domain.assumeAll(bounds);
  return presolveMain(model.with({ lower: domain.lower }), run);
}

/** How heuristics search a part of the problem. Such a search can only improve the incumbent. */
export function subSearcher(run: Run): Plan["subSearch"] {
  if (run.formulation === "spatial") return undefined;
  const { budget } = run;
  const { feasibilityTolerance } = run.strategy;
  return (request, pseudocosts) => {
    const { model: part } = request;
    const presolved = presolveInteger(part.problem, {
      budget,
      feasibilityTolerance,
      effort: "quick",
      protect: part.protectedColumns(),
    });
    if (presolved === undefined || run.mustEnd()) return { work: part.size, isComplete: true };
    const model = part.reducedTo(presolved);
    const search = new Search(model, run, {
      bound: -Infinity,
      presolved: true,
      cutRounds: CUT_ROUNDS_NEARBY,
      mayRestart: false,
      restartAt: Infinity,
      pseudocosts,
      request,
    });
    const isComplete = search.explore().status === "optimal";
    return {
      work: 2 * presolved.work + SET_UP_PASSES * model.size + search.subproblem.work,
      isComplete,
    };
  };
}
