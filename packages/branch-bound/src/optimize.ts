// The stages of a search: try a small model plainly, presolve it, then branch and bound, and begin
// again from a tighter model whenever the tree offers one.
import type { Status } from "@qp/core";
import { conicField } from "@qp/core/internal";
import { presolveInteger, roundSides } from "@qp/presolve/internal";
import { Components } from "./components.js";
import { extendedModel } from "./conic/extended-formulation.js";
import { hullStructure } from "./hull/hull-relaxation.js";
import { withConcaveDirections } from "./lifted/concave-directions.js";
import { chooseFormulation } from "./lifted/formulation.js";
import { withFiniteRanges } from "./lifted/ranges.js";
import { Simplex } from "./lifted/simplex-conditions.js";
import { plainNodes, searchPlainly } from "./plain-search.js";
import { searchEllipsoid } from "./quadratic/ellipsoid.js";
import { Perspective } from "./quadratic/perspective.js";
import type { Run } from "./run.js";
import { SearchModel } from "./search-model.js";
import { findFreeChoices } from "./symmetry/free-choices.js";
import type { Ending, Pause, Plan } from "./tree/plan.js";
import { Search } from "./tree/search.js";

const MOST_RESTARTS = 10;
/** The most corners of a simplex from which a descent starts. */
const MOST_STARTS = 50;
/** The most rounds of cuts at the first roots, at later ones, and in a heuristic's tree. */
const CUT_ROUNDS = 100;
const CUT_ROUNDS_AGAIN = 20;
const CUT_ROUNDS_NEARBY = 2;
/** Building a tree and its relaxation takes about as long as this many passes over the model. */
const SET_UP_PASSES = 80;

const NO_POINT: Ending = { status: "optimal", bound: Infinity };

export function optimize(given: SearchModel, run: Run): Ending {
  const slices = optimizeInSlices(given, run);
  for (;;) {
    const { done, value } = slices.next();
    if (done) return value;
  }
}

/** What rounding errors leave unsettled in a presolved model is tried again in the caller's own. */
export function* optimizeInSlices(given: SearchModel, run: Run): Generator<Pause, Ending> {
  const { presolve, feasibilityTolerance } = run.strategy;
  if (conicField(given.problem)) given = extendedModel(given, feasibilityTolerance);
  // Presolve takes the objective to be convex.
  if (run.formulation === "spatial") return yield* searchNonconvex(given, run);
  let bound = -Infinity;
  if (run.startsPlainly && plainNodes(given, run) > 0) {
    const whole = withRoundedSides(given, feasibilityTolerance);
    const ending = whole ? yield* searchPlainly(whole, run) : NO_POINT;
    if (ending.status === "optimal" || run.halt) return ending;
    if (ending.status === "node-limit") bound = ending.bound;
  }
  if (presolve) {
    const ending = yield* searchPresolved(given, run, bound);
    if (ending.status !== "numerical-error") return ending;
    run.formulation = "quadratic";
  }
  return yield* searchAsGiven(given, run);
}

/** Gives the variables finite ranges, and the objective its convex part if that is most of it. */
function* searchNonconvex(given: SearchModel, run: Run): Generator<Pause, Ending> {
  const whole = withRoundedSides(given, run.strategy.feasibilityTolerance);
  const ranged = whole ? withFiniteRanges(whole, run) : NO_POINT;
  if (!(ranged instanceof SearchModel)) return ranged;
  // Added variables would be unknown to priorities and omitted constraints, and to a monitor or a
  // start, which turn presolve off.
  const mayExtend = run.strategy.presolve && !run.priorities && ranged.isComplete;
  const split = mayExtend ? withConcaveDirections(ranged) : undefined;
  const simplex = mayExtend && !split ? Simplex.of(given) : undefined;
  const ending = simplex && (yield* searchSimplex(simplex, given, run));
  if (ending && ending.status !== "numerical-error") return ending;
  const model = split && withFiniteRanges(split, run);
  return yield* searchAsGiven(model instanceof SearchModel ? model : ranged, run);
}

/** Descends from some corners, and then searches the optimality conditions, which are linear. */
function* searchSimplex(
  simplex: Simplex,
  { problem }: SearchModel,
  run: Run,
): Generator<Pause, Ending> {
  const starts = run.strategy.heuristics ? Math.min(problem.n, MOST_STARTS) : 0;
  for (let j = 0; j < starts && !run.mustEnd(); j++)
    run.incumbent.offer(simplex.corner(j), "local descent", true);
  run.formulation = "quadratic";
  const ending = yield* searchPresolved(simplex.conditions(), run, -Infinity);
  run.formulation = "spatial";
  return ending;
}

/** One tree, in the model's own variables. */
function* searchAsGiven(given: SearchModel, run: Run): Generator<Pause, Ending> {
  if (run.mustEnd()) return halted(run, -Infinity);
  const model = withRoundedSides(given, run.strategy.feasibilityTolerance);
  if (model === undefined) return NO_POINT;
  if (run.mustEnd()) return halted(run, -Infinity);
  const search = new Search(model, run, {
    bound: -Infinity,
    presolved: false,
    cutRounds: CUT_ROUNDS,
    mayRestart: false,
    restartAt: Infinity,
    subSearch: subSearcher(run),
  });
  return yield* search.exploreInSlices();
}

/** Presolves the model, and chooses how to search what is left. `bound` is known beforehand. */
function* searchPresolved(given: SearchModel, run: Run, bound: number): Generator<Pause, Ending> {
  if (run.mustEnd()) return halted(run, bound);
  let model = presolveMain(given, run);
  if (model?.isComplete) model = withFreeChoices(model, run);
  if (model === undefined) return NO_POINT;
  if (run.mustEnd()) return halted(run, bound);
  run.reportPresolve(model);
  const enumerated = run.strategy.ownOrder && model.isComplete && searchEllipsoid(model, run);
  if (enumerated) return yield* enumerated;
  chooseFormulation(model, run);
  return yield* searchWithRestarts(model, run, bound);
}

/** One tree after another, each on a presolve of what the last one has learnt. */
function* searchWithRestarts(
  first: SearchModel,
  run: Run,
  known: number,
): Generator<Pause, Ending> {
  const { feasibilityTolerance } = run.strategy;
  let [model, bound] = [first, known];
  let mayStrengthen = first.isComplete && run.formulation === "quadratic";
  let maySplit = first.isComplete && allowsComponents(run);
  let inheritance: Pick<Plan, "pseudocosts" | "earlierCuts"> = {};
  for (let restarts = 0; ; restarts++) {
    mayStrengthen &&= !hullStructure(model, run);
    const perspective = mayStrengthen ? Perspective.of(model, feasibilityTolerance) : undefined;
    const components = maySplit ? Components.of(model) : undefined;
    const search = new Search(model, run, {
      bound,
      presolved: true,
      cutRounds: restarts < 2 ? CUT_ROUNDS : CUT_ROUNDS_AGAIN,
      mayRestart: restarts < MOST_RESTARTS,
      restartAt: Math.min(perspective?.cost ?? Infinity, components?.restartAt ?? Infinity),
      ...inheritance,
      subSearch: subSearcher(run),
    });
    const ending = yield* search.exploreInSlices();
    if (ending.restart === undefined) return ending;
    run.earlierWork += search.subproblem.work;
    bound = ending.bound;

    const { model: tighter } = ending.restart;
    const rest = components ? components.solve(tighter, run, optimize) : tighter;
    if (rest === undefined) return NO_POINT;
    const { pseudocosts } = search.subproblem;
    inheritance = { pseudocosts, earlierCuts: { ...ending.restart, model: rest } };
    const strengthened = perspective ? withPerspective(rest, run) : rest;
    if (components) maySplit = false;
    if (perspective) mayStrengthen = false;

    if (run.mustEnd()) return halted(run, bound);
    const next = presolveMain(strengthened, run);
    if (next === undefined) return NO_POINT;
    if (run.mustEnd()) return halted(run, bound);
    model = next;
  }
}

function halted(run: Run, bound: number): Ending {
  return { status: run.halt as Status, bound };
}

/** Components are solved apart only if the caller has said nothing that speaks of one tree. */
function allowsComponents({ settings, strategy }: Run): boolean {
  const hasStart = settings.start !== undefined || settings.crashHints !== undefined;
  return !hasStart && strategy.ownOrder && strategy.nodeLimit === Infinity;
}

function withPerspective(model: SearchModel, run: Run): SearchModel {
  const best = run.incumbent.x && model.project(run.incumbent.x);
  return Perspective.of(model, run.strategy.feasibilityTolerance)?.strengthen(run, best) ?? model;
}

function withRoundedSides(model: SearchModel, tolerance: number): SearchModel | undefined {
  const rounded = roundSides(model.problem, tolerance);
  return rounded && model.with(rounded);
}

function presolveMain(
  model: SearchModel,
  { budget, priorities, strategy, statistics }: Run,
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
  if (presolved === undefined) return undefined;
  // A caller who says which integer to branch on first means all that were declared.
  const isOrdered = priorities !== undefined || strategy.branching === "in-order";
  return model.reducedTo(isOrdered ? { ...presolved, needlessInteger: [] } : presolved);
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
      earlierCuts: { model: part, cuts: request.cuts, uncutObjective: NaN },
      request,
    });
    const isComplete = search.explore().status === "optimal";
    return {
      work: 2 * presolved.work + SET_UP_PASSES * model.size + search.subproblem.work,
      isComplete,
    };
  };
}
