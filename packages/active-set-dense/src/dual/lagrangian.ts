// The least value of Σ λₖaₖ'(x̄ − x) over all x̄ whose aₖ'x̄ lie within their bounds, taken term by term.
// When g = Σ λₖaₖ and H is convex, f(x) plus this is a lower bound on the optimum, whatever the
// signs of λ. When Σ λₖaₖ = 0, a positive value shows that no point is feasible.
import type { DenseVector } from "@qp/dense-la";
import type { Model } from "../model/model.js";
import type { Point } from "../model/point.js";

/** Against an absent bound, a multiplier below this fraction of the largest is rounding error. */
const NEGLIGIBLE_MULTIPLIER = 1e-11;

export function leastChange(
  { lower, upper, norm }: Model,
  { value }: Point,
  lambda: DenseVector,
): number {
  let sum = 0;
  let largest = 0;
  let unbounded = 0;
  for (let k = 0; k < lambda.length; k++) {
    if (lambda[k] === 0) continue;
    const size = Math.abs(lambda[k]) * norm[k];
    const term = lambda[k] * ((lambda[k] > 0 ? lower[k] : upper[k]) - value[k]);
    if (size > largest) largest = size;
    if (term !== -Infinity) sum += term;
    else if (size > unbounded) unbounded = size;
  }
  return unbounded > NEGLIGIBLE_MULTIPLIER * largest ? -Infinity : sum;
}
