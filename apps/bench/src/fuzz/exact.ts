// The true answer of a convex minimization whose doubles are taken as exact. It shares nothing
// with the solvers.
import type { Case } from "./generate.js";
import { lemke, type RationalVector } from "./lemke.js";

export interface Outcome {
  status: string;
  /** Of an optimum. */
  objective: number;
  /** False when a second optimum is known. */
  unique?: boolean;
}

/** The least power of two that makes all the values whole. */
function commonDenominator(values: readonly number[]): number {
  let scale = 1;
  for (const value of values) while (!Number.isInteger(value * scale)) scale *= 2;
  return scale;
}

const whole = (values: readonly number[], scale: number): bigint[] =>
  values.map((value) => BigInt(value * scale));
const negated = (values: bigint[]): bigint[] => values.map((value) => -value);
const exactDot = (a: bigint[], b: bigint[]): bigint =>
  a.reduce((sum, value, k) => sum + value * b[k], 0n);

/** Every finite bound and row, as g'x ≥ b. */
function inequalities(problem: Case): { G: bigint[][]; b: bigint[] } {
  const G: bigint[][] = [];
  const b: bigint[] = [];
  const add = (normal: number[], lower: number, upper: number): void => {
    for (const [sign, bound] of [
      [1, lower],
      [-1, upper],
    ]) {
      if (!Number.isFinite(bound)) continue;
      const scale = sign * commonDenominator([...normal, bound]);
      G.push(whole(normal, scale));
      b.push(BigInt(scale * bound));
    }
  };
  const { c, A, lower, upper, rowLower, rowUpper } = problem;
  c.forEach((_, j) =>
    add(
      c.map((_, k) => Number(k === j)),
      lower[j],
      upper[j],
    ),
  );
  A.forEach((row, i) => add(row, rowLower[i], rowUpper[i]));
  return { G, b };
}

/** c and H in whole numbers, and the factor by which that has multiplied them. */
function wholeObjective({ c, H }: Case): { c: bigint[]; H?: bigint[][]; scale: number } {
  const scale = commonDenominator([...c, ...(H?.flat() ?? [])]);
  return { c: whole(c, scale), H: H?.map((row) => whole(row, scale)), scale };
}

/** A point that meets the optimality conditions, found with x = u − v and multipliers y. */
function stationaryPoint(problem: Case): RationalVector | undefined {
  const { G, b } = inequalities(problem);
  const { c, H } = wholeObjective(problem);
  const gradientRows = c.map((_, j) => {
    const h = H?.[j] ?? c.map(() => 0n);
    return [...h, ...negated(h), ...G.map((g) => -g[j])];
  });
  const constraintRows = G.map((g) => [...g, ...negated(g), ...b.map(() => 0n)]);
  const M = [...gradientRows, ...gradientRows.map(negated), ...constraintRows];
  const z = lemke(M, [...c, ...negated(c), ...negated(b)]);
  return z && { ...z, numerators: c.map((_, j) => z.numerators[j] - z.numerators[c.length + j]) };
}

/** Fractions are rounded to this many binary places, as their parts may be too large for doubles. */
const PLACES = 200n;

function objectiveAt(problem: Case, { numerators: x, denominator }: RationalVector): number {
  const { c, H, scale } = wholeObjective(problem);
  const quadratic = exactDot(H?.map((row) => exactDot(row, x)) ?? [], x);
  const numerator = 2n * exactDot(c, x) * denominator + quadratic;
  const fixedPoint = (numerator << PLACES) / (2n * denominator ** 2n * BigInt(scale));
  return problem.offset + Number(fixedPoint) / 2 ** Number(PLACES);
}

/** The least objective by branch and bound; ∞ if the problem is infeasible or unbounded. */
function minimum(problem: Case): number {
  let best = Infinity;
  const open = [problem];
  for (let node = open.pop(); node; node = open.pop()) {
    const point = stationaryPoint(node);
    const objective = point ? objectiveAt(node, point) : Infinity;
    if (!point || objective >= best) continue;
    const { numerators, denominator } = point;
    const j = node.integer.find((j) => numerators[j] % denominator !== 0n);
    if (j === undefined) {
      best = objective;
      continue;
    }
    const floor = Number(numerators[j] / denominator) - Number(numerators[j] < 0n);
    open.push({ ...node, upper: node.upper.map((bound, k) => (k === j ? floor : bound)) });
    open.push({ ...node, lower: node.lower.map((bound, k) => (k === j ? floor + 1 : bound)) });
  }
  return best;
}

/** The integer variables must be bounded: then a feasible problem with no optimum is unbounded. */
export function exactOutcome(problem: Case): Outcome {
  const objective = minimum(problem);
  if (objective < Infinity) return { status: "optimal", objective };
  const feasible = minimum({ ...problem, c: problem.c.map(() => 0), H: undefined }) < Infinity;
  return { status: feasible ? "unbounded" : "infeasible", objective: NaN };
}

/**
 * Whether x is within its bounds, whole where it must be, and near to the sides of each row:
 * within the tolerance, and the few last digits of the row's continuous terms.
 */
export function holdsWithin(problem: Case, x: readonly number[], tolerance: number): boolean {
  const { A, rowLower, rowUpper, lower, upper, integer } = problem;
  if (!x.every((value, j) => lower[j] <= value && value <= upper[j])) return false;
  if (!integer.every((j) => Number.isInteger(x[j]))) return false;
  const point = [...x, -1, 1];
  const wholePoint = whole(point, commonDenominator(point));
  const holds = (row: number[], side: number, sign: 1 | -1): boolean => {
    if (!Number.isFinite(side)) return true;
    const terms = row.reduce(
      (sum, a, j) => sum + (integer.includes(j) ? 0 : Math.abs(a * x[j])),
      0,
    );
    const entries = [...row, side, sign * (tolerance + 1e-15 * terms)];
    return exactDot(whole(entries, sign * commonDenominator(entries)), wholePoint) >= 0n;
  };
  return A.every((row, i) => holds(row, rowLower[i], 1) && holds(row, rowUpper[i], -1));
}

/** Whether a Farkas certificate's A'y is this near to zero wherever it has no bound to meet. */
export function cancelsWithin(problem: Case, y: readonly number[], tolerance: number): boolean {
  const { A, lower, upper } = problem;
  const free = y.map(() => Infinity);
  const transposed = {
    ...problem,
    A: lower.map((_, j) => A.map((row) => row[j])),
    rowLower: lower.map((bound) => (bound > -Infinity ? -Infinity : 0)),
    rowUpper: upper.map((bound) => (bound < Infinity ? Infinity : 0)),
    lower: free.map((bound) => -bound),
    upper: free,
    integer: [],
  };
  return holdsWithin(transposed, y, tolerance);
}
