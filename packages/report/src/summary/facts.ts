// What the summary and the HTML report both say of a problem and of its result.
import type { Result, Settings, Verification } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { boundText, counted, duration, general, percent, scientific } from "../text/numbers.js";
import { printable, shownName } from "../text/printable.js";
import type { Fact } from "../text/table.js";
import { isStationary, METHOD_NAMES, problemKind, problemSize } from "../wording.js";

/**
 * What every report may be told. The solve's own settings may be spread in: those that say how to
 * read the problem are applied, and the two tolerances are those of the checks.
 */
export interface ReportOptions extends Settings {
  /** Where the problem came from, such as the name of its file. */
  source?: string;
}

export const OBJECTIVE_DIGITS = 12;

export function problemFacts(problem: ValidProblem, source = ""): Fact[] {
  const name = shownName(problem.names.problem ?? "");
  return [
    ["Model", [name, printable(source)].filter(Boolean).join(", from ")],
    ["Problem", problemKind(problem)],
    ["Size", problemSize(problem)],
  ];
}

export function methodFact({ method, iterations, nodes }: Result): Fact {
  const work = counted(iterations, "iteration");
  if (nodes === undefined) return ["Method", `${METHOD_NAMES[method]}, ${work}`];
  return ["Method", `branch and bound (${method}), ${counted(nodes, "node")}, ${work}`];
}

/** The objective and the bound, or how far the last point is from having any. */
export function valueFacts(result: Result): Fact[] {
  const { status, feasible, bound = NaN, gap } = result;
  const proven =
    !Number.isFinite(bound) || status === "infeasible"
      ? ""
      : boundText(bound, result.objective, OBJECTIVE_DIGITS);
  const remaining = proven && feasible && percent(gap) ? `, gap ${percent(gap)}` : "";
  return [
    ["Objective", objectiveText(result)],
    ["Bound", proven + remaining],
  ];
}

function objectiveText({ status, feasible, objective }: Result): string {
  if (
    status === "unbounded" ||
    status === "infeasible" ||
    status === "cutoff" ||
    status === "indefinite"
  )
    return "";
  if (!feasible) return "none: no feasible point was found";
  const value = general(objective, OBJECTIVE_DIGITS);
  return isStationary(status) ? value : `${value}, at the best point found`;
}

export const timeFact = ({ seconds }: Result): Fact => ["Time", duration(seconds)];

export const residualText = (value: number): string => (value === 0 ? "0" : scientific(value, 1));

/** A condition that a result claims, and the largest relative amount by which it misses. */
export interface Residual {
  name: string;
  meaning: string;
  value: number;
}

/** The residuals of what the result claims: none without a feasible point. */
export function claimedResiduals(
  problem: ValidProblem,
  { status, feasible }: { status: Result["status"]; feasible?: boolean },
  check: Verification,
): Residual[] {
  const stationary = isStationary(status);
  const primal = stationary || feasible || status === "unbounded";
  const all: [claimed: boolean | undefined, name: string, meaning: string, value: number][] = [
    [
      primal,
      "Feasibility",
      `violation of a bound${problem.cones ? ", row or cone" : " or row"}`,
      check.feasibility,
    ],
    [
      primal && problem.integer.length > 0,
      "Integrality",
      "distance from an integer",
      check.integrality,
    ],
    [stationary, "Stationarity", "error in c + Hx = A'y + z", check.stationarity],
    [stationary, "Dual signs", "dual of the wrong sign", check.dualSign],
    [
      stationary,
      "Complementarity",
      "dual on a constraint that is off its bound",
      check.complementarity,
    ],
    [stationary, "Duality gap", "primal against dual objective", check.dualityGap],
  ];
  return all
    .filter(([claimed]) => claimed)
    .map(([, name, meaning, value]) => ({ name, meaning, value }));
}
