// Of two continuous, linear variables with parallel columns, aₖ = ratio·aⱼ, the rows see only
// xⱼ + ratio·xₖ. With costs in the same ratio that sum replaces them. Otherwise one is the cheaper,
// and if it can grow without limit the other stays on a bound.
import { State } from "@qp/core";
import { forEachParallelPair } from "../parallel-lines.js";
import { scaledState } from "../solution.js";
import { cleanSum } from "../tolerances.js";
import type { WorkingProblem } from "../working-problem.js";
import { fixColumn } from "./fixed-column.js";

export function removeDuplicateColumns(problem: WorkingProblem): void {
  const { matrix, c } = problem;
  // An integer search maps points into the smaller problem, so its variables keep their meaning.
  const mayMerge = problem.original.integer.length === 0 && !problem.definitions;
  forEachParallelPair(problem, matrix.columns, matrix.rows, (j, k, ratio) => {
    if (!problem.isPlain(j) || !problem.isPlain(k)) return;
    const excess = cleanSum(c[k], -ratio * c[j]);
    if (excess === 0 && mayMerge) merge(problem, j, k, ratio);
    else if (!fixIfCostlier(problem, j, k, ratio, excess))
      fixIfCostlier(problem, k, j, 1 / ratio, -excess / ratio);
  });
}

/** zₖ = ratio·zⱼ + excess, and a missing bound of xⱼ settles the sign of zⱼ. */
function fixIfCostlier(
  problem: WorkingProblem,
  j: number,
  k: number,
  ratio: number,
  excess: number,
): boolean {
  const bound = excess >= 0 ? problem.lower[k] : problem.upper[k];
  const limit = excess >= 0 === ratio > 0 ? problem.upper[j] : problem.lower[j];
  if (!Number.isFinite(bound) || Number.isFinite(limit)) return false;
  fixColumn(problem, k, bound);
  return true;
}

function merge(problem: WorkingProblem, j: number, k: number, ratio: number): void {
  const [lowerJ, upperJ] = [problem.lower[j], problem.upper[j]];
  const [lowerK, upperK] = [problem.lower[k], problem.upper[k]];
  const [forLeast, forMost] = ratio > 0 ? [lowerK, upperK] : [upperK, lowerK];
  problem.removeColumn(k);
  problem.setBounds(j, lowerJ + ratio * forLeast, upperJ + ratio * forMost);

  problem.record(({ x, z, columnState }) => {
    const [sum, state] = [x[j], columnState[j]];
    z[k] = ratio * z[j];
    if (state === State.AtLower || state === State.AtUpper) {
      [x[j], x[k]] = state === State.AtLower ? [lowerJ, forLeast] : [upperJ, forMost];
      columnState[k] = scaledState(state, ratio);
      return;
    }
    // xₖ takes its bound nearest to zero, unless xⱼ cannot make up the rest; then xⱼ takes a bound.
    x[k] =
      Number.isFinite(lowerK) && Math.abs(lowerK) <= Math.abs(upperK)
        ? lowerK
        : Number.isFinite(upperK)
          ? upperK
          : 0;
    columnState[k] = x[k] === lowerK ? State.AtLower : x[k] === upperK ? State.AtUpper : State.Held;
    x[j] = sum - ratio * x[k];
    if (x[j] >= lowerJ && x[j] <= upperJ) return;
    columnState[k] = state;
    columnState[j] = x[j] < lowerJ ? State.AtLower : State.AtUpper;
    x[j] = x[j] < lowerJ ? lowerJ : upperJ;
    x[k] = (sum - x[j]) / ratio;
  });
}
