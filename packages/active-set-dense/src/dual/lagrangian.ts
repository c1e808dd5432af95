// The least value of Σ λₖaₖ'(x̄ − x) over all x̄ whose aₖ'x̄ lie within their bounds, taken term by term.
// When g = Σ λₖaₖ and H is convex, f(x) plus this is a lower bound on the optimum, whatever the
// signs of λ.
import { maxAbs } from "@qp/core/internal";
import type { Model } from "../model/model.js";
import type { Point } from "../model/point.js";

/**
 * Against an absent bound, a multiplier below this fraction of the gradient is rounding error. The
 * other multipliers are no measure: those of rows with a big M can be of any size.
 */
const NEGLIGIBLE_MULTIPLIER = 1e-11;

export function leastChange(
  { c, lower, upper, norm }: Model,
  { value, gradient, multiplier }: Point,
): number {
  let sum = 0;
  let unbounded = 0;
  for (let k = 0; k < multiplier.length; k++) {
    const lambda = multiplier[k];
    if (lambda === 0) continue;
    const term = lambda * ((lambda > 0 ? lower[k] : upper[k]) - value[k]);
    if (term !== -Infinity) sum += term;
    else unbounded = Math.max(unbounded, Math.abs(lambda) * norm[k]);
  }
  const holds =
    unbounded === 0 || unbounded <= NEGLIGIBLE_MULTIPLIER * (maxAbs(c) + maxAbs(gradient));
  return holds ? sum : -Infinity;
}
