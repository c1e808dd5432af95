// The tests' oracle: tries every value of the integers, and solves for the other variables.
import { solveDense } from "@qp/active-set-dense";
import { dot, type Trial } from "./integer-trials.js";

export interface Solution {
  objective: number;
  x: number[];
}

function complete(trial: Trial, x: number[]): Solution | undefined {
  const { c, H, A, rowLower, rowUpper, sense, offset = 0 } = trial;
  const others = c.map((_, j) => j).filter((j) => !trial.integer.includes(j));
  const of = (vector: number[]): number[] => others.map((j) => vector[j] ?? 0);
  const fixed = A.map((row) => dot(row, x));
  const open = A.map((_, i) => i).filter((i) => others.some((j) => A[i][j] !== 0));
  const violated = (value: number, i: number): boolean =>
    !open.includes(i) && (value < rowLower[i] - 1e-9 || value > rowUpper[i] + 1e-9);
  if (fixed.some(violated)) return undefined;

  if (others.length > 0) {
    const result = solveDense({
      sense,
      c: others.map((j) => c[j] + dot(H?.[j] ?? [], x)),
      H: H && others.map((j) => of(H[j] ?? [])),
      A: open.map((i) => of(A[i])),
      rowLower: open.map((i) => rowLower[i] - fixed[i]),
      rowUpper: open.map((i) => rowUpper[i] - fixed[i]),
      lower: of(trial.lower),
      upper: of(trial.upper),
    });
    if (result.status === "infeasible") return undefined;
    if (result.status !== "optimal") throw new Error(`The oracle ended ${result.status}.`);
    others.forEach((j, k) => (x[j] = result.x[k]));
  }
  const curvature = H
    ? dot(
        H.map((row) => dot(row, x)),
        x,
      )
    : 0;
  return { objective: offset + dot(c, x) + curvature / 2, x };
}

/** The best solution for each value of the integers that has one, with the optimum first. */
export function enumerate(trial: Trial): Solution[] {
  const found: Solution[] = [];
  const x = trial.c.map(() => 0);
  const assign = (k: number): void => {
    if (k === trial.integer.length) {
      const solution = complete(trial, x.slice());
      if (solution) found.push(solution);
      return;
    }
    const j = trial.integer[k];
    for (x[j] = Math.ceil(trial.lower[j]); x[j] <= trial.upper[j]; x[j]++) assign(k + 1);
  };
  assign(0);
  const sign = trial.sense === "maximize" ? -1 : 1;
  return found.sort((a, b) => sign * (a.objective - b.objective));
}
