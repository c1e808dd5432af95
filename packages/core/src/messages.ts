import type { Status } from "./result.js";

/** What each status means to the caller, for when a solver has nothing more exact to say. */
export const STATUS_MESSAGES: Readonly<Record<Status, string>> = {
  optimal: "Found an optimal solution.",
  "local-optimum":
    "Found a local optimum of a nonconvex problem; other starts may find better ones, and the setting global finds the best.",
  "dead-point":
    "Found a point of a nonconvex problem that meets only the necessary conditions; try another start, or the setting global.",
  infeasible: "No point satisfies all the constraints; relax a bound or a row.",
  unbounded: "The objective improves without limit; a bound or a row may be missing.",
  "iteration-limit": "Reached the iteration limit; raise it, or continue from this result.",
  "time-limit": "Reached the time limit; raise it, or continue from this result.",
  "node-limit": "Reached the node limit; raise it, or accept a wider gap.",
  "depth-limit": "The depth limit cut off part of the search; raise it to prove optimality.",
  "superbasics-limit":
    "The reduced Hessian outgrew its limit; raise it, or use the interior method.",
  cutoff: "No solution is better than the cutoff; loosen it to find one.",
  stopped: "Stopped on request; continue from this result to finish.",
  indefinite:
    "The objective is not convex; the dense method finds local optima of continuous problems, and the setting global finds global ones.",
  "numerical-error":
    "Rounding errors prevented a trustworthy answer; rescale the model or try another method.",
};

/** Whether a solve with this status was cut short by its caller's limits, and can be continued. */
export function isInterruption(status: Status | undefined): boolean {
  return status === "iteration-limit" || status === "time-limit" || status === "stopped";
}
