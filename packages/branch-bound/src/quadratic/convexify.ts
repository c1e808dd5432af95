// Makes an objective convex by raising the diagonal of its binary variables, for which x² = x.
import { maxAbs, ValidProblem, type Budget } from "@qp/core/internal";
import { testConvexity } from "@qp/sparse-ldl/internal";
import { explicitHessian, ShiftedObjective } from "./shift.js";

/** The shift is sought between these multiples of H's largest entry, to within the last ratio. */
const LEAST_SHIFT = 1e-6;
const GREATEST_SHIFT = 1e7;
const PRECISION = 1.05;

/** A minimization with the same value at every integer point. Undefined if no shift is enough. */
export function convexify(problem: ValidProblem, budget: Budget): ValidProblem | undefined {
  const H = explicitHessian(problem);
  if (H === undefined) return undefined;
  const { lower, upper } = problem;
  const binaries = problem.integer.filter(
    (j) =>
      j < H.cols &&
      H.colStart[j] < H.colStart[j + 1] &&
      Math.floor(upper[j] + 1e-6) - Math.ceil(lower[j] - 1e-6) <= 1,
  );
  const shifted = (shift: number): ValidProblem | undefined => {
    const objective = new ShiftedObjective(problem, H);
    for (const j of binaries) objective.shiftBinary(j, Math.ceil(lower[j] - 1e-6), shift);
    const candidate = new ValidProblem({ ...problem, ...objective.parts() });
    const { convex, warning } = testConvexity(candidate, budget);
    return convex && warning === undefined ? candidate : undefined;
  };

  let [low, high] = [LEAST_SHIFT * maxAbs(H.values), GREATEST_SHIFT * maxAbs(H.values)];
  let best = binaries.length > 0 ? shifted(high) : undefined;
  while (best && high > PRECISION * low) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    const candidate = shifted(middle);
    if (candidate) [best, high] = [candidate, middle];
    else low = middle;
  }
  return best;
}
