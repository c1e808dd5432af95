// The words that every report uses for a method, an outcome and a problem.
import type { Method, Status } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { counted, grouped } from "./text/numbers.js";

export const METHOD_NAMES: Record<Method, string> = {
  dense: "dense active-set",
  sparse: "sparse active-set",
  interior: "interior-point",
};

/** Whether an outcome is the answer sought, one cut short, or the lack of one. */
export type Tone = "good" | "partial" | "bad";

export const OUTCOMES: Record<Status, { title: string; tone: Tone }> = {
  optimal: { title: "Optimal", tone: "good" },
  "local-optimum": { title: "Local optimum", tone: "good" },
  "dead-point": { title: "Dead point", tone: "partial" },
  infeasible: { title: "Infeasible", tone: "bad" },
  unbounded: { title: "Unbounded", tone: "bad" },
  "iteration-limit": { title: "Iteration limit", tone: "partial" },
  "time-limit": { title: "Time limit", tone: "partial" },
  "node-limit": { title: "Node limit", tone: "partial" },
  "depth-limit": { title: "Depth limit", tone: "partial" },
  "superbasics-limit": { title: "Superbasics limit", tone: "partial" },
  cutoff: { title: "Cut off", tone: "bad" },
  stopped: { title: "Stopped", tone: "partial" },
  indefinite: { title: "Indefinite", tone: "bad" },
  "numerical-error": { title: "Numerical error", tone: "bad" },
};

/** The outcome's title and its message; or the message alone, if it begins with the title. */
export function outcomeSentence(status: Status, message: string): string {
  const { title } = OUTCOMES[status];
  return message.startsWith(title) ? message : `${title}. ${message}`;
}

/** Whether the status claims the first-order conditions, so that the duals mean something. */
export const isStationary = (status: Status): boolean =>
  status === "optimal" || status === "local-optimum" || status === "dead-point";

/** As in "mixed-integer quadratic program, minimized". */
export function problemKind(problem: ValidProblem): string {
  const { n, c, H, integer, sense, quadraticRows, cones } = problem;
  const domain = integer.length === 0 ? "" : integer.length < n ? "mixed-integer " : "integer ";
  if (!H && c.every((cost) => cost === 0)) return `${domain}feasibility problem`;
  const kind = H ? "quadratic" : "linear";
  if (cones) return `${domain}second-order cone program, ${sense}d`;
  return `${domain}${quadraticRows ? "quadratically constrained" : kind} program, ${sense}d`;
}

/** As in "33 variables (5 integer), 16 rows, 98 nonzeros". */
export function problemSize({ n, m, A, integer, quadraticRows, cones }: ValidProblem): string {
  const mixed = integer.length > 0 && integer.length < n;
  const variables = counted(n, "variable") + (mixed ? ` (${grouped(integer.length)} integer)` : "");
  const rows =
    counted(m, "row") + (quadraticRows ? ` (${grouped(quadraticRows.length)} quadratic)` : "");
  const linear = m === 0 ? "no rows" : `${rows}, ${counted(A.colStart[n], "nonzero")}`;
  return `${variables}, ${linear}${cones ? `, ${counted(cones.length, "cone")}` : ""}`;
}
