// Solves, checks the claim on the caller's own data, and goes on more carefully where it fails.
import type { Result, Status } from "@qp/core";
import { Tolerance } from "@qp/core/internal";
import type { Engine } from "./engine.js";

/** When a claim fails on the caller's data, the solve goes on with the tolerances times these. */
const TIGHTENINGS = [1e-2, 1e-4];
/** A QP's reduced costs get a second look, down to this fraction of their tolerance. */
const FAINT = 1e-4;

/** `check` reads the engine's answer for a status, and withdraws it if it does not hold. */
export function checkedSolve(engine: Engine, check: (status: Status) => Result): Result {
  let result = check(engine.solve());
  for (const tightening of TIGHTENINGS) {
    if (result.status !== "numerical-error") break;
    engine.tableau.basis.due ??= "inconsistent";
    result = check(engine.solve(Infinity, tightening));
  }
  if (result.status !== "optimal" || !deservesSecondLook(engine)) return result;
  const second = check(engine.solve(Infinity, 1, FAINT));
  if (second.status === "optimal" || second.certificate?.type === "ray") return second;
  return { ...result, iterations: second.iterations, seconds: second.seconds };
}

/**
 * A slope d along a curvature h gains d²/2h, so where H is nearly flat a slope within the tolerance
 * can still be worth much. A caller who has loosened the tolerance does not want it pursued.
 */
function deservesSecondLook({ quadratic, tableau: { costs, parameters } }: Engine): boolean {
  if (!quadratic || parameters.optimalityTolerance > Tolerance.optimality) return false;
  return !costs.areOptimal(FAINT);
}
