import {
  Budget,
  checkSettings,
  validate,
  withLastingStop,
  withoutIdleSides,
} from "@qp/core/internal";
import type { Explanation, Problem, Settings } from "@qp/core";
import { describeBound, loosestBounds, type Definitions } from "./bounds.js";
import { findConflict } from "./conflict.js";
import { leastRelaxation } from "./relaxation.js";

/** The settings of `explainInfeasibility`. */
export type ExplainSettings = Pick<
  Settings,
  "timeLimit" | "shouldStop" | "feasibilityTolerance" | "infiniteBound"
>;

/**
 * Finds an irreducible set of bounds, on variables and on rows, that cannot all hold, and the least
 * change of bounds that would make the problem feasible. Integer variables stay integers throughout.
 */
export function explainInfeasibility(
  problem: Problem,
  settings: ExplainSettings = {},
): Explanation {
  return explainApartFrom(problem, { isDefinition: () => false, binaries: [] }, settings);
}

/** The same, where the definitions hold throughout. */
export function explainApartFrom(
  problem: Problem,
  definitions: Definitions,
  settings: ExplainSettings,
): Explanation {
  checkSettings(settings, "sparse");
  settings = withLastingStop(settings);
  const budget = new Budget(settings);
  const valid = validate(problem, settings);
  const { feasibilityTolerance, shouldStop } = settings;
  const loosest = loosestBounds(valid, definitions);
  const { status, bounds, irreducible } = findConflict(
    valid,
    loosest,
    { feasibilityTolerance },
    budget,
  );
  const relaxation =
    status === "infeasible" &&
    !budget.interruption() &&
    leastRelaxation(withoutIdleSides(valid), loosest, {
      feasibilityTolerance,
      shouldStop,
      timeLimit: budget.remaining,
    });
  return {
    status: status === "optimal" ? "feasible" : status,
    conflict: bounds.map((bound) => describeBound(valid, bound)),
    irreducible,
    ...(relaxation && { relaxation }),
    seconds: budget.seconds,
  };
}
