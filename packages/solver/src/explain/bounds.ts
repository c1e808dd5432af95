// Sets of bounds. Constraint k is variable k, or row k − n; its bounds are numbered 2k and 2k + 1.
import type { ConstraintBound } from "@qp/core";
import { multiplyTransposed, Tolerance, ValidProblem } from "@qp/core/internal";

export const lowerOf = (k: number): number => 2 * k;
export const upperOf = (k: number): number => 2 * k + 1;

export function boundValue(problem: ValidProblem, bound: number): number {
  const { n, lower, upper, rowLower, rowUpper } = problem;
  const [k, isUpper] = [bound >> 1, bound & 1];
  return k < n ? (isUpper ? upper : lower)[k] : (isUpper ? rowUpper : rowLower)[k - n];
}

export function finiteBounds(problem: ValidProblem): number[] {
  const finite = [];
  for (let bound = 0; bound < 2 * (problem.n + problem.m); bound++) {
    if (Number.isFinite(boundValue(problem, bound))) finite.push(bound);
  }
  return finite;
}

export function describeBound(problem: ValidProblem, bound: number): ConstraintBound {
  const { n, names } = problem;
  const k = bound >> 1;
  const name = k < n ? names.columns?.[k] : names.rows?.[k - n];
  return {
    of: k < n ? "variable" : "row",
    index: k < n ? k : k - n,
    ...(name !== undefined && { name }),
    side: bound & 1 ? "upper" : "lower",
    value: boundValue(problem, bound),
  };
}

/** The problem of satisfying just these bounds. */
export function keepingOnly(problem: ValidProblem, bounds: Iterable<number>): ValidProblem {
  const { n, m } = problem;
  const sides = [new Float64Array(n + m).fill(-Infinity), new Float64Array(n + m).fill(Infinity)];
  for (const bound of bounds) sides[bound & 1][bound >> 1] = boundValue(problem, bound);
  return new ValidProblem({
    ...problem,
    c: new Float64Array(n),
    H: undefined,
    lower: sides[0].subarray(0, n),
    upper: sides[1].subarray(0, n),
    rowLower: sides[0].subarray(n),
    rowUpper: sides[1].subarray(n),
  });
}

/** Those of the bounds on which a Farkas certificate rests. */
export function support({ n, A }: ValidProblem, y: Float64Array, bounds: number[]): number[] {
  const [sum, terms] = [new Float64Array(n), new Float64Array(n)];
  multiplyTransposed(A, y, sum);
  multiplyTransposed({ ...A, values: A.values.map(Math.abs) }, y.map(Math.abs), terms);
  return bounds.filter((bound) => {
    const k = bound >> 1;
    const cancelled = k < n && Math.abs(sum[k]) <= Tolerance.rounding * terms[k];
    const multiplier = k >= n ? y[k - n] : cancelled ? 0 : -sum[k];
    return bound & 1 ? multiplier < 0 : multiplier > 0;
  });
}
