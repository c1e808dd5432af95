// The true answer of a convex minimization in whole numbers. It shares nothing with the solvers.
import type { Case } from "./generate.js";
import { lemke, type RationalVector } from "./lemke.js";

export interface Outcome {
  status: string;
  /** Of an optimum. */
  objective: number;
  /** False when a second optimum is known. */
  unique?: boolean;
}

const whole = (values: readonly number[]): bigint[] => values.map((value) => BigInt(value));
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
      G.push(whole(normal.map((value) => sign * value)));
      b.push(BigInt(sign * bound));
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

/** A point that meets the optimality conditions, found with x = u − v and multipliers y. */
function stationaryPoint(problem: Case): RationalVector | undefined {
  const { G, b } = inequalities(problem);
  const c = whole(problem.c);
  const gradientRows = c.map((_, j) => {
    const h = problem.H ? whole(problem.H[j]) : c.map(() => 0n);
    return [...h, ...negated(h), ...G.map((g) => -g[j])];
  });
  const constraintRows = G.map((g) => [...g, ...negated(g), ...b.map(() => 0n)]);
  const M = [...gradientRows, ...gradientRows.map(negated), ...constraintRows];
  const z = lemke(M, [...c, ...negated(c), ...negated(b)]);
  return z && { ...z, numerators: c.map((_, j) => z.numerators[j] - z.numerators[c.length + j]) };
}

function objectiveAt(
  { c, offset, H }: Case,
  { numerators: x, denominator }: RationalVector,
): number {
  const linear = exactDot(whole(c), x);
  const quadratic = H
    ? exactDot(
        H.map((row) => exactDot(whole(row), x)),
        x,
      )
    : 0n;
  return offset + Number(2n * linear * denominator + quadratic) / Number(2n * denominator ** 2n);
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
