// The first search of a small model: branch and bound with no presolve, cuts, propagation, symmetry or
// heuristics. Setting those up takes as long as about a hundred of its nodes, and most small models
// need fewer. It prunes on the same safe bounds as any search, and leaves its incumbent to the next.
import type { IntegerSettings } from "@qp/core";
import { conicField, logicField, type ValidProblem } from "@qp/core/internal";
import { hullStructure } from "./hull/hull-relaxation.js";
import { searchEllipsoid } from "./quadratic/ellipsoid.js";
import type { Run } from "./run.js";
import type { SearchModel } from "./search-model.js";
import type { Strategy } from "./strategy.js";
import type { Ending, Pause } from "./tree/plan.js";
import { Search } from "./tree/search.js";

const MOST_NODES = 100;
/** A node costs a few passes over the model, so a larger model gets fewer: this many over its size. */
const MOST_WORK = 30_000;
/** A node of a sparse QP costs this many times as much. */
const SPARSE_QP_COST = 4;
/** The same two limits for the hull relaxation, whose nodes are far cheaper. There, the size is that of the dense H. */
const [MOST_HULL_NODES, MOST_HULL_WORK] = [5000, 2e8];
/** With fewer nodes than this, it would seldom finish. */
const FEWEST_NODES = 20;

/** A caller who gives one of these has said what the search is to do, or how far it is to go. */
const DIRECTING_SETTINGS = [
  "presolve",
  "cuts",
  "heuristics",
  "propagation",
  "iterationLimit",
  "relaxation",
  "lazy",
  "global",
] as const;

export function suitsPlainSearch(
  problem: ValidProblem,
  settings: IntegerSettings,
  { presolve, ownOrder, nodeLimit }: Strategy,
): boolean {
  return (
    presolve &&
    ownOrder &&
    // At least half of the caller's nodes are left to the full search.
    nodeLimit >= 2 * MOST_NODES &&
    DIRECTING_SETTINGS.every((name) => settings[name] === undefined) &&
    logicField(problem) === undefined &&
    conicField(problem) === undefined
  );
}

/** The nodes that a plain search of this model gets; 0 if it is too large for one. */
export function plainNodes(model: SearchModel, run: Run): number {
  const { lower, upper } = model.problem;
  // Products of binaries may have better relaxations, among which the full search chooses.
  const isBinary = lower.every((low, j) => model.isInteger[j] && upper[j] - low <= 1);
  const amounts = isBinary ? undefined : hullStructure(model, run)?.amounts.length;
  const isDear = model.problem.H !== undefined && run.subsolver.quickMethods[0] === "sparse";
  const nodes = amounts
    ? Math.min(MOST_HULL_NODES, MOST_HULL_WORK / amounts ** 2, run.strategy.nodeLimit / 2)
    : Math.min(MOST_NODES, MOST_WORK / model.size / (isDear ? SPARSE_QP_COST : 1));
  return nodes < FEWEST_NODES ? 0 : Math.floor(nodes);
}

/** Searches a model whose sides are rounded. If that leaves work to do, only the run's counts and incumbent have changed. */
export function* searchPlainly(model: SearchModel, run: Run): Generator<Pause, Ending> {
  const enumerated = searchEllipsoid(model, run);
  if (enumerated) return yield* enumerated;

  const { strategy, subsolver } = run;
  const nodeLimit = plainNodes(model, run);
  run.strategy = { ...strategy, cuts: false, heuristics: false, propagation: false, nodeLimit };
  subsolver.isPlain = true;
  const search = new Search(model, run, {
    bound: -Infinity,
    presolved: false,
    cutRounds: 0,
    mayRestart: false,
    restartAt: Infinity,
    isPlain: true,
  });
  const ending = yield* search.exploreInSlices();
  subsolver.release(search.subproblem.relaxation.solver);
  run.strategy = strategy;
  subsolver.isPlain = ending.status === "optimal" || run.halt !== undefined;
  return ending;
}
