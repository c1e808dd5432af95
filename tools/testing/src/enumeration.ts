// Solves a tiny mixed-integer problem without a solver: every assignment of the integer variables is
// tried, and the continuous ones are removed by Fourier–Motzkin elimination. H may join only integers.
import { CompensatedSum, evaluateObjective, Hessian, type ValidProblem } from "@qp/core/internal";

/** The inequality a'y ≤ b. */
interface Inequality {
  a: number[];
  b: number;
}

const TOLERANCE = 1e-9;
/** An integer variable is tried only this far from zero, so bounds or rows must keep it there. */
const REACH = 20;

/** For each assignment of the integers that has a point, the best such point. The optimum is finite. */
export function* bestPoints(problem: ValidProblem): Generator<Float64Array> {
  const { lower, upper, integer } = problem;
  const free = [...problem.c.keys()].filter((j) => !integer.includes(j));
  const rows = denseRows(problem);
  const x = new Float64Array(problem.n);
  function* assign(k: number): Generator<Float64Array> {
    const j = integer[k];
    if (k < integer.length) {
      const last = Math.min(upper[j], REACH);
      for (x[j] = Math.max(lower[j], -REACH); x[j] <= last; x[j]++) yield* assign(k + 1);
      return;
    }
    const y = leastPoint(inequalitiesAt(problem, rows, free, x), free.length + 1);
    if (y === undefined) return;
    free.forEach((column, t) => (x[column] = y[t + 1]));
    yield x.slice();
  }
  yield* assign(0);
}

export function objectiveAt(problem: ValidProblem, x: Float64Array): number {
  return evaluateObjective(problem, new Hessian(problem.H), x).value;
}

/** The optimum of a minimization; Infinity if there is no point. */
export function optimumByEnumeration(problem: ValidProblem): number {
  let best = Infinity;
  for (const x of bestPoints(problem)) best = Math.min(best, objectiveAt(problem, x));
  return best;
}

function denseRows({ n, m, A }: ValidProblem): number[][] {
  const rows = Array.from({ length: m }, () => new Array<number>(n).fill(0));
  for (let j = 0; j < n; j++) {
    for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) rows[A.rowIndex[p]][j] = A.values[p];
  }
  return rows;
}

/** The constraints on y, which is the cost of the free variables and then those variables. */
function inequalitiesAt(
  problem: ValidProblem,
  rows: number[][],
  free: number[],
  x: Float64Array,
): Inequality[] {
  const system = [{ a: [-1, ...free.map((j) => problem.c[j])], b: 0 }];
  const add = (a: number[], lower: number, upper: number): void => {
    if (upper < Infinity) system.push({ a: [0, ...a], b: upper });
    if (lower > -Infinity) system.push({ a: [0, ...a.map((entry) => -entry)], b: -lower });
  };
  const sum = new CompensatedSum();
  rows.forEach((row, i) => {
    sum.reset();
    for (const j of problem.integer) sum.addProduct(row[j], x[j]);
    const a = free.map((j) => row[j]);
    add(a, -sum.minus(problem.rowLower[i]), -sum.minus(problem.rowUpper[i]));
  });
  for (const j of free)
    add(
      free.map((k) => +(k === j)),
      problem.lower[j],
      problem.upper[j],
    );
  return system;
}

/** A point in this many variables whose first is least, or undefined. */
function leastPoint(system: Inequality[], size: number): number[] | undefined {
  if (system.some(({ a, b }) => b < -TOLERANCE && a.every((entry) => entry === 0)))
    return undefined;
  if (size === 0) return [];
  const k = size - 1;
  const above = system.filter(({ a }) => a[k] > 0);
  const below = system.filter(({ a }) => a[k] < 0);
  const combined = above.flatMap((one) => below.map((other) => combine(one, other, k)));
  const y = leastPoint([...system.filter(({ a }) => a[k] === 0), ...combined], k);
  if (y === undefined) return undefined;
  const limit = ({ a, b }: Inequality): number =>
    y.reduce((rest, value, l) => rest - a[l] * value, b) / a[k];
  const [low, high] = [Math.max(...below.map(limit)), Math.min(...above.map(limit))];
  return [...y, k === 0 ? low : Math.max(low, Math.min(0, high))];
}

function combine(one: Inequality, other: Inequality, k: number): Inequality {
  const sum = (u: number, v: number): number => u / one.a[k] - v / other.a[k];
  const a = one.a.map((entry, l) => sum(entry, other.a[l]));
  return { a: a.map((entry) => (Math.abs(entry) < TOLERANCE ? 0 : entry)), b: sum(one.b, other.b) };
}
