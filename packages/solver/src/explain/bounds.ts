// Sets of bounds. Constraint k is variable k, or row k − n; its bounds are numbered 2k and 2k + 1.
import type { ConstraintBound } from "@qp/core";
import { multiplyTransposed, rowShapes, Tolerance, ValidProblem } from "@qp/core/internal";

/** The parts of a problem that only give others their meaning, and so are never blamed. */
export interface Definitions {
  /** Of constraint k. */
  isDefinition(k: number): boolean;
  /** Variables that must stay within 0 and 1. */
  binaries: Iterable<number>;
}

export const lowerOf = (k: number): number => 2 * k;
export const upperOf = (k: number): number => 2 * k + 1;

export function boundValue(problem: ValidProblem, bound: number): number {
  const { n, lower, upper, rowLower, rowUpper } = problem;
  const [k, isUpper] = [bound >> 1, bound & 1];
  return k < n ? (isUpper ? upper : lower)[k] : (isUpper ? rowUpper : rowLower)[k - n];
}

/**
 * For each bound, the value that it takes when it is dropped. That is infinite, except where the
 * bound is part of a definition: a switch stays binary, a semicontinuous variable keeps its gap, and
 * the head of a quadratic row that is a cone keeps its sign.
 */
export function loosestBounds(
  problem: ValidProblem,
  { isDefinition, binaries }: Definitions,
): Float64Array {
  const loosest = new Float64Array(2 * (problem.n + problem.m));
  const semicontinuous = new Set(problem.semicontinuous);
  for (let bound = 0; bound < loosest.length; bound++) {
    const stays = isDefinition(bound >> 1) || semicontinuous.has(bound >> 1);
    loosest[bound] = stays ? boundValue(problem, bound) : bound & 1 ? Infinity : -Infinity;
  }
  for (const j of [...binaries, ...(problem.indicators ?? []).map(({ column }) => column)]) {
    loosest[lowerOf(j)] = Math.max(loosest[lowerOf(j)], 0);
    loosest[upperOf(j)] = Math.min(loosest[upperOf(j)], 1);
  }
  for (const { heads, signs } of rowsThatAreCones(problem)) {
    heads.forEach((j, at) => {
      if (signs[at] > 0) loosest[lowerOf(j)] = Math.max(loosest[lowerOf(j)], 0);
      else loosest[upperOf(j)] = Math.min(loosest[upperOf(j)], 0);
    });
  }
  return loosest;
}

/** With the variables of each head, such as t in x'x − t² ≤ 0, and the signs that their bounds give them. */
export function rowsThatAreCones(
  problem: ValidProblem,
): { row: number; heads: number[]; signs: number[] }[] {
  const shapes = rowShapes(problem);
  return (problem.quadraticRows ?? []).flatMap(({ row, columns }, k) => {
    const shape = shapes[k];
    if (typeof shape === "string" || shape.head.length === 0) return [];
    return { row, heads: shape.head.map((place) => columns[place]), signs: shape.signs };
  });
}

export function droppableBounds(problem: ValidProblem, loosest: Float64Array): number[] {
  return [...loosest.keys()].filter((bound) => boundValue(problem, bound) !== loosest[bound]);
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
export function keepingOnly(
  problem: ValidProblem,
  bounds: Iterable<number>,
  loosest: Float64Array,
): ValidProblem {
  const { n, m } = problem;
  const sides = [new Float64Array(n + m), new Float64Array(n + m)];
  loosest.forEach((value, bound) => (sides[bound & 1][bound >> 1] = value));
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
