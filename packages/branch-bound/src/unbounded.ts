// When the relaxation is unbounded, so is a convex integer problem, provided that it has a point at all.
// That is settled by a search with no objective. A nonconvex one must also descend from that point.
import type { IntegerSettings } from "@qp/core";
import type { Hessian, ValidProblem } from "@qp/core/internal";
import { findings, noRelaxedPoint, withoutObjective, type Findings } from "./answer.js";
import { descendForRay, unlessRayDescends } from "./lifted/ranges.js";
import type { SearchModel } from "./search-model.js";
import { optimize } from "./optimize.js";
import { Run } from "./run.js";
import type { Ending } from "./tree/plan.js";

export function settleUnbounded(given: ValidProblem, hessian: Hessian, run: Run): Findings {
  const unknown = { bound: -given.sign * Infinity, gap: Infinity };
  const relaxation = descendForRay(run);
  const { status, certificate } = relaxation;
  let { x } = run.incumbent;
  // The root's ray may have begun at a point that only passed for feasible, as in a tiny row.
  if (status === "infeasible" && x === undefined) {
    return { ...noRelaxedPoint(relaxation), bound: given.sign * Infinity, gap: Infinity };
  }
  if (status !== "unbounded") {
    return { status: run.budget.interruption() ?? "numerical-error", ...unknown };
  }
  // The ray is sure to descend from the point at which it was found.
  const isContinuous = run.model.isComplete && run.model.problem.integer.length === 0;
  if (isContinuous && relaxation.feasible) x = relaxation.x;
  if (x === undefined) {
    const { inner, ending } = searchForPoint(run.model, run, unknown.bound);
    x = inner.incumbent.x;
    if (x === undefined) {
      const none = findings(given, hessian, inner, ending);
      return none.status === "infeasible" ? none : { ...none, ...unknown };
    }
  }
  const open = certificate?.type === "ray" && unlessRayDescends(run, x, certificate.direction);
  if (open) return { ...open, x, ...unknown };
  return { status: "unbounded", x, ...(certificate && { certificate }), ...unknown };
}

/** Searches a part of the run's model with no objective. `bound` is the one that the caller is shown. */
export function searchForPoint(
  part: SearchModel,
  run: Run,
  bound: number,
): { inner: Run; ending: Ending } {
  const model = part.with(withoutObjective(part.problem));
  const settings = objectiveBlind(run.settings, bound);
  const inner = new Run(model, 1, settings, run.strategy, run.subsolver, run.budget);
  inner.nodes = run.nodes;
  const ending = optimize(model, inner);
  run.nodes = inner.nodes;
  run.iterations += inner.iterations;
  return { inner, ending };
}

/** The caller still hears of the nodes and may stop them, but there is no objective to cut off. */
function objectiveBlind(settings: IntegerSettings, bound: number): IntegerSettings {
  const { monitor, onEvent } = settings;
  return {
    ...settings,
    cutoff: undefined,
    monitor:
      monitor &&
      ((node) => {
        const objective = Number.isNaN(node.objective) ? NaN : bound;
        monitor({ ...node, objective, setCutoff: () => {} });
      }),
    onEvent: (event) => {
      if (event.type === "search-progress") onEvent?.({ ...event, bound });
    },
  };
}
