// A solution of the scaled problem, and its way back to the caller's variables, rows and units.
import { State, type Result } from "@qp/core";
import { multiply } from "@qp/core/internal";
import type { PredictorCorrector } from "./predictor-corrector.js";
import type { ScaledProblem } from "./scaled-problem.js";

/** By nodes: (x, −y); each node's dual, which for a row is y; and each node's `State`. */
export interface Candidate {
  u: Float64Array;
  dual: Float64Array;
  state: Int8Array;
}

export type Solution = Pick<Result, "x" | "columnDual" | "rowDual" | "columnState" | "rowState">;

/**
 * The iterate as it stands. A side counts as active when the latest step shrank its slack by a
 * greater factor than its dual (Tapia's indicator), which does not depend on their units.
 */
export function currentCandidate({ problem, sides, point, step }: PredictorCorrector): Candidate {
  const { n, size } = problem;
  const dual = new Float64Array(size);
  const state = new Int8Array(size);
  for (let s = 0; s < sides.count; s++) {
    const k = sides.node[s];
    const otherSideIsNearer = state[k] !== State.Inactive && point.t[s - 1] < point.t[s];
    dual[k] += sides.sign[s] * point.z[s];
    if (step.t[s] * point.z[s] < step.z[s] * point.t[s] && !otherSideIsNearer) {
      state[k] = sides.sign[s] > 0 ? State.AtLower : State.AtUpper;
    }
  }
  for (let k = n; k < size; k++) {
    dual[k] = -point.u[k];
    if (problem.isEquation(k)) state[k] = State.Equality;
  }
  return { u: point.u.slice(), dual, state };
}

export function unscale(problem: ScaledProblem, { u, dual, state }: Candidate): Solution {
  const { source, origin, unit, costUnit } = problem;
  const { n, m, lower, upper } = source;
  const solution = {
    x: lower.slice(),
    columnDual: new Float64Array(n),
    rowDual: new Float64Array(m),
    columnState: new Int8Array(n).fill(State.Equality),
    rowState: new Int8Array(m),
  };
  for (let k = 0; k < problem.n; k++) {
    const j = origin[k];
    solution.x[j] = Math.max(lower[j], Math.min(u[k] * unit[k], upper[j]));
    solution.columnDual[j] = (dual[k] * costUnit) / unit[k] + 0;
    solution.columnState[j] = state[k];
  }
  for (let k = problem.n; k < problem.size; k++) {
    solution.rowDual[origin[k] - n] = (dual[k] * costUnit) / unit[k] + 0;
    solution.rowState[origin[k] - n] = state[k];
  }
  if (problem.n < n) priceFixedVariables(problem, solution);
  return solution;
}

function priceFixedVariables(
  { source, H }: ScaledProblem,
  { x, rowDual, columnDual }: Solution,
): void {
  const { n, c, A, lower, upper } = source;
  const Hx = new Float64Array(n);
  multiply(H, x, Hx);
  for (let j = 0; j < n; j++) {
    if (lower[j] < upper[j]) continue;
    columnDual[j] = c[j] + Hx[j];
    for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
      columnDual[j] -= A.values[p] * rowDual[A.rowIndex[p]];
    }
  }
}
