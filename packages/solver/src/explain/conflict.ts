// An irreducible infeasible set, by the deletion filter: drop each bound in turn, and put it back
// only if the rest can then hold. Each proof of infeasibility also drops all that it does not use.
// A first filter runs on warm solves of the relaxation. Near the edge of feasibility, warm and cold
// solves may disagree, so `solve` has the last word: that is how the caller will check the set.
// Only `solve` takes quadratic rows and cones. Cones, like ordered sets, are never dropped.
import type { Result, SolveSettings } from "@qp/core";
import { cleanFarkas, conicField, needsSearch, Tolerance, ValidProblem } from "@qp/core/internal";
import { withoutLogic, type Budget } from "@qp/core/internal";
import { SparseSolver } from "@qp/reduced-gradient";
import { solve } from "../solve.js";
import { boundValue, droppableBounds, keepingOnly, lowerOf, support, upperOf } from "./bounds.js";

export interface Conflict {
  /** The outcome of trying to satisfy every bound. */
  status: Result["status"];
  bounds: number[];
  irreducible: boolean;
}

/** Tries to satisfy a set of bounds. */
type Trial = (bounds: number[]) => Result;

/** A search for an integer point need not end by itself once bounds are gone. */
const MOST_NODES = 100_000;
/** A larger continuous conflict is left as the warm solves found it. */
const MOST_CONFIRMED = 1000;
/** For a trial that `solve` leaves unsettled. Each comes to other vertices. */
const OTHER_ROUTES: SolveSettings[] = [
  { method: "sparse", presolve: false, algorithm: "primal" },
  { method: "sparse", presolve: false, scaleOption: 0 },
  { method: "sparse", presolve: false, algorithm: "primal", scaleOption: 0 },
];

export function findConflict(
  problem: ValidProblem,
  loosest: Float64Array,
  settings: SolveSettings,
  budget: Budget,
): Conflict {
  const { semicontinuous = [], indicators = [] } = problem;
  const mayCross = new Set([...semicontinuous, ...indicators.map(({ row }) => problem.n + row)]);
  for (let k = 0; k < problem.n + problem.m; k++) {
    if (mayCross.has(k)) continue;
    const bounds = [lowerOf(k), upperOf(k)];
    if (boundValue(problem, bounds[0]) <= boundValue(problem, bounds[1])) continue;
    return { status: "infeasible", bounds, irreducible: true };
  }
  const limits = { ...settings, shouldStop: () => budget.interruption() !== undefined };
  const searches = needsSearch(problem);
  const cold = coldTrial(
    problem,
    loosest,
    searches ? { ...limits, nodeLimit: MOST_NODES } : limits,
  );
  const all = droppableBounds(problem, loosest);

  const isConic = conicField(problem) !== undefined;
  let conflict = filter(problem, isConic ? cold : warmTrial(problem, loosest, limits), all);
  if (budget.interruption()) conflict.irreducible = false;
  else if (isConic) conflict = confirm(problem, cold, conflict);
  else if (searches || conflict.bounds.length <= MOST_CONFIRMED) {
    const holds = conflict.status === "infeasible" && cold(conflict.bounds).status !== "optimal";
    conflict = confirm(problem, cold, holds ? conflict : filter(problem, cold, all));
  }
  if (conflict.status === "stopped") conflict.status = budget.interruption() ?? "stopped";
  return conflict;
}

/** Filters again and again, until nothing more drops out. */
function confirm(problem: ValidProblem, trial: Trial, conflict: Conflict): Conflict {
  for (let size = Infinity; conflict.status === "infeasible" && conflict.bounds.length < size;) {
    size = conflict.bounds.length;
    const finer = filter(problem, trial, conflict.bounds);
    conflict = finer.status === "infeasible" ? finer : { ...conflict, irreducible: false };
  }
  return conflict;
}

/**
 * Deletion leads to the very edge of infeasibility. A certificate that is not sharp may there be one
 * for a set that holds a long way off, so it settles nothing.
 */
function strictly(problem: ValidProblem, result: Result): Result {
  const { certificate, x } = result;
  if (certificate?.type !== "farkas") return result;
  const isSharp = cleanFarkas(problem, certificate.rowMultiplier, x, Tolerance.sharpCancellation);
  return isSharp ? result : { ...result, status: "numerical-error" };
}

function coldTrial(problem: ValidProblem, loosest: Float64Array, settings: SolveSettings): Trial {
  return (bounds) => {
    const part = keepingOnly(problem, bounds, loosest);
    if (conicField(part)) return solve(part, settings);
    let result = strictly(part, solve(part, settings));
    for (const route of OTHER_ROUTES) {
      if (result.status === "numerical-error")
        result = strictly(part, solve(part, { ...settings, ...route }));
    }
    return result;
  };
}

function warmTrial(problem: ValidProblem, loosest: Float64Array, settings: SolveSettings): Trial {
  const unbound = keepingOnly(new ValidProblem({ ...problem, integer: [] }), [], loosest);
  const solver = new SparseSolver(withoutLogic(unbound), {
    ...settings,
    infiniteBound: Number.MAX_VALUE,
  });
  return (bounds) => {
    const part = withoutLogic(keepingOnly(problem, bounds, loosest));
    const { lower, upper, rowLower, rowUpper } = part;
    solver.update({ lower, upper, rowLower, rowUpper });
    return strictly(part, solver.solve());
  };
}

function filter(problem: ValidProblem, trial: Trial, all: number[]): Conflict {
  const first = trial(all);
  if (first.status !== "infeasible")
    return { status: first.status, bounds: [], irreducible: false };

  const narrow = (bounds: number[], { certificate }: Result): number[] => {
    if (certificate?.type !== "farkas") return bounds;
    const used = support(problem, certificate.rowMultiplier, bounds);
    return used.length < bounds.length && trial(used).status === "infeasible" ? used : bounds;
  };
  let bounds = narrow(all, first);
  let irreducible = true;
  const needed = new Set<number>();
  for (;;) {
    // Rows go first, as a conflict of few rows is the easiest to read.
    const dropped = bounds.filter((bound) => !needed.has(bound)).pop();
    if (dropped === undefined) break;
    const rest = bounds.filter((bound) => bound !== dropped);
    const result = trial(rest);
    if (result.status === "infeasible") bounds = narrow(rest, result);
    else needed.add(dropped);
    if (result.status !== "infeasible" && result.status !== "optimal") irreducible = false;
    if (result.status === "stopped") break;
  }
  return { status: "infeasible", bounds, irreducible };
}
