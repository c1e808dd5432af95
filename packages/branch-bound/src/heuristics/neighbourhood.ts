// Neighbourhoods of a relaxation's optimum, small enough to search as problems of their own.
// RENS lets each integer take only the two values around it. RINS fixes those on which the optimum
// and the best solution agree.
import { Tolerance } from "@qp/core/internal";
import { Domain, lowerOf, upperOf } from "../domain.js";
import type { Model } from "../model.js";
import type { Subproblem } from "../subproblem.js";

/** A neighbourhood must fix this share of the integers. */
const LEAST_FIXED = 0.4;
/** RINS leaves up to this share of them free at random, so that it does not search one place twice. */
const MOST_SPARED = 0.4;

/** RINS if there is a `best` solution, and otherwise RENS. Undefined if it is too large. */
export function neighbourhood(
  { model, run }: Subproblem,
  x: Float64Array,
  best: Float64Array | undefined,
): Model | undefined {
  const domain = new Domain(model, run.strategy.feasibilityTolerance);
  if (!domain.propagate()) return undefined;
  const { integer } = model.problem;
  const spared = best ? MOST_SPARED * run.random() : 0;
  for (const j of integer) {
    const low = Math.floor(x[j] + Tolerance.integrality);
    const high = Math.ceil(x[j] - Tolerance.integrality) + 0;
    if (best && (low < high || low !== best[j] || run.random() < spared)) continue;
    const { mark } = domain;
    if (!(domain.tighten(lowerOf(j), low) && domain.impose(upperOf(j), high))) domain.undo(mark);
  }
  const fixed = integer.filter((j) => domain.isFixed(j)).length;
  if (fixed < LEAST_FIXED * integer.length) return undefined;
  return model.with({ lower: domain.lower, upper: domain.upper });
}
