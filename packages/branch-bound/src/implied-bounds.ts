// Bounds by propagation of a problem's linear rows, for reformulations that come before presolve.
import { crossedBounds, ValidProblem } from "@qp/core/internal";
import { roundSides } from "@qp/presolve/internal";
import { SearchModel } from "./search-model.js";

export type Bounds = Pick<ValidProblem, "lower" | "upper">;

/** The bounds that the linear rows imply. If they show that there is no point, the search will find that too. */
export function impliedBounds(given: ValidProblem, tolerance: number): Bounds {
  const [rowLower, rowUpper] = [given.rowLower.slice(), given.rowUpper.slice()];
  for (const { row } of given.quadraticRows ?? [])
    [rowLower[row], rowUpper[row]] = [-Infinity, Infinity];
  const problem = new ValidProblem({ ...given, rowLower, rowUpper, quadraticRows: [], cones: [] });
  const rounded = crossedBounds(problem) ? undefined : roundSides(problem, tolerance);
  if (rounded === undefined) return problem;
  const model = new SearchModel(rounded);
  const domain = model.newDomain();
  domain.attach(model.rowPropagator(domain, tolerance));
  return domain.propagate() ? domain : problem;
}
