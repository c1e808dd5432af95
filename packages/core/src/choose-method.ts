// Which continuous method suits a problem, whether it is solved once or at every node of a search.
// A method that is named is taken. Otherwise the settings decide where only one method has them,
// and the size and structure of the problem decide the rest.
import { conicField } from "./conic/fields.js";
import { State, type Method, type Result } from "./result.js";
import {
  checkSettings,
  needsSparse,
  settingsFor,
  takesAll,
  type SolveSettings,
} from "./settings/check.js";
import type { ValidProblem } from "./valid-problem.js";

/** Whether the dense solver has room for n variables and m rows. That solver knows. */
export type FitsDense = (n: number, m: number) => boolean;

/** The dense method is the quickest up to these numbers of variables, however sparse the data. */
const SMALL_QP = 40;
const SMALL_LP = 16;
/** Beyond them, it wins on a QP whose dense storage is within this factor of the nonzeros. */
const DENSE_ENOUGH = 20;
/** As a last resort, the dense method is tried on up to this many entries of H and A. */
const LAST_RESORT = 4e6;
/** A reduced Hessian up to this size is cheaper than the interior method's first iterations. */
const FEW_SUPERBASICS = 300;
/** In a search, the dense method wins on a QP if A has so few entries, or this share of nonzeros. */
const SMALL_NODE = 2000;
const NEARLY_FULL = 0.3;

/** Up to this many variables and rows, the dense method is set up so much sooner that it wins a short search. */
const TINY = 32;

/** For a single solve: the best method first, then those to try if it fails. */
export function chooseMethods(
  problem: ValidProblem,
  settings: SolveSettings,
  fitsDense: FitsDense,
): Method[] {
  const { method = "auto", basisFactor } = settings;
  if (method !== "auto") return [method];
  if (conicField(problem)) return ["interior"];
  if (basisFactor !== undefined) return ["sparse"];
  const { n, m } = problem;
  const hasSettings = Object.keys(settings).length > 0;
  const unusedSettings = (one: Method): number =>
    one === "sparse" && needsSparse(settings) ? -1 : checkSettings(settings, one, "driver").length;
  const methods = byStructure(problem, settings).filter(
    (one) => one !== "dense" || fitsDense(n, m),
  );
  if (hasSettings) methods.sort((a, b) => unusedSettings(a) - unusedSettings(b));
  return methods.filter((one, rank) => one !== "dense" || rank === 0 || n * (n + m) <= LAST_RESORT);
}

/**
 * For the nodes of a search. They need warm starts, which rules out the interior method, and only
 * the sparse method can add cuts, without which there is no search over cones.
 */
export function chooseNodeMethod(
  { n, m, A, H, quadraticRows, cones }: ValidProblem,
  settings: SolveSettings,
  fitsDense: FitsDense,
): "dense" | "sparse" {
  if (quadraticRows || cones) return "sparse";
  const { method, search, cuts, lazy } = settings;
  if (method === "dense" || method === "sparse") return method;
  if (search === "classic" || cuts || lazy || needsSparse(settings)) return "sparse";
  if (H === undefined || !fitsDense(n, m)) return "sparse";
  return n * m <= SMALL_NODE || A.values.length >= NEARLY_FULL * n * m ? "dense" : "sparse";
}

/** Whether the settings of a search say nothing of the solver of its nodes. */
function leavesNodeMethod(settings: SolveSettings): boolean {
  return (
    (settings.method ?? "auto") === "auto" &&
    settings.search !== "classic" &&
    takesAll(settings, "dense", "search", "driver") &&
    takesAll(settings, "sparse", "search", "driver")
  );
}

/** Whether the nodes may go to a solver that is made for the model's shape, and has no settings of its own. */
export function maySpecializeNodes(settings: SolveSettings): boolean {
  const { relaxation, monitor, iterationLimit, start, cuts } = settings;
  return (
    leavesNodeMethod(settings) &&
    [relaxation, monitor, iterationLimit, start].every((setting) => setting === undefined) &&
    cuts !== true
  );
}

/** For a search of a few nodes, whose method would otherwise be `usual`: the best first, then one to try if it fails. */
export function chooseQuickMethods(
  { n, m }: ValidProblem,
  settings: SolveSettings,
  usual: "dense" | "sparse",
): ("dense" | "sparse")[] {
  const isTiny = n <= TINY && m <= TINY;
  return usual === "sparse" && isTiny && leavesNodeMethod(settings) ? ["dense", usual] : [usual];
}

/** Whether another method should be tried. A limit counts as a failure unless the caller set it. */
export function hasFailed({ status }: Result, settings: SolveSettings): boolean {
  if (status === "superbasics-limit") return settings.superbasicsLimit === undefined;
  if (status === "iteration-limit")
    return (settings.iterationLimit ?? settings.feasibilityIterationLimit) === undefined;
  return status === "numerical-error";
}

/**
 * Whether the simplex method may hand this problem to the interior method. A start, a named method,
 * `crossover: false` and any setting that the interior method would not heed all keep the simplex method.
 */
export function mayChangeMethod({ H }: ValidProblem, settings: SolveSettings): boolean {
  const { method = "auto", start, search } = settings;
  if (H !== undefined || method !== "auto" || start !== undefined || search === "classic")
    return false;
  return settings.crossover !== false && takesAll(settingsFor(settings, "sparse"), "interior");
}

/** Whether a QP with so many nonzeros in H and A is best solved once by the dense method. */
export function isDenseEnough(n: number, m: number, nonzeros: number): boolean {
  return n * (n + m) <= DENSE_ENOUGH * nonzeros;
}

function byStructure({ n, m, A, H }: ValidProblem, { start }: SolveSettings): Method[] {
  if (H === undefined) {
    const tiny = n <= SMALL_LP && m <= 2 * SMALL_LP;
    return tiny ? ["dense", "sparse", "interior"] : ["sparse", "interior", "dense"];
  }
  if (n <= SMALL_QP) return ["dense", "sparse", "interior"];
  // The other methods would call an operator once for each variable, to learn its entries.
  if ("multiply" in H) return ["sparse", "interior", "dense"];
  const nonzeros = A.values.length + ("factor" in H ? H.factor : H).values.length;
  if (isDenseEnough(n, m, nonzeros)) return ["dense", "interior", "sparse"];
  return isNearVertex(start?.columnState, m)
    ? ["sparse", "interior", "dense"]
    : ["interior", "sparse", "dense"];
}

/** Whether these states of the variables are a warm start that suits the sparse method. */
function isNearVertex(columnState: ArrayLike<number> | undefined, m: number): boolean {
  if (columnState == null) return false;
  let free = 0;
  for (let j = 0; j < columnState.length; j++) {
    if (columnState[j] === State.Inactive || columnState[j] === State.Superbasic) free++;
  }
  return free - m <= FEW_SUPERBASICS;
}
