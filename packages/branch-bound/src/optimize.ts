// The stages of a search: tighten the model, then branch and bound.
import type { Model } from "./model.js";
import { roundSides } from "./presolve/round-sides.js";
import type { Run } from "./run.js";
import { Search, type Ending } from "./tree/search.js";

export function optimize(given: Model, run: Run): Ending {
  const model = roundSides(given, run.strategy.feasibilityTolerance);
  if (model === undefined) return { status: "optimal", bound: Infinity };
  return new Search(model, run).explore();
}
