// What the sparse solver offers to the recovery policy.
import type { Problem, Result, SparseSettings, Status } from "@qp/core";
import { RETRIES, Tolerance, type Answer, type Recoverable } from "@qp/core/internal";
import type { Engine } from "./engine.js";

/** `read` gives the engine's answer for a status, and `solve` solves another problem. */
export function recoverable(
  engine: Engine,
  read: (status: Status) => Answer,
  solve: (problem: Problem, settings: SparseSettings) => Result,
  settings: SparseSettings,
): Recoverable {
  return {
    // A slope d along a curvature h gains d²/2h, which is much where H is nearly flat.
    hasFaintSlope: () =>
      engine.quadratic !== undefined &&
      engine.tableau.parameters.optimalityTolerance <= Tolerance.optimality &&
      !engine.tableau.costs.areOptimal(RETRIES[0].optimality),
    retry({ start, feasibility, optimality }) {
      if (start === "cold") engine.start({});
      else engine.tableau.basis.due ??= "inconsistent";
      return read(engine.solve(Infinity, feasibility, optimality));
    },
    solve(correction, overrides, scales) {
      const scaleOption = scales === "usual" ? settings.scaleOption : 0;
      const magnified = { crashHints: undefined, infiniteStep: undefined, scaleOption };
      return solve(correction, { ...settings, ...magnified, ...overrides });
    },
  };
}
