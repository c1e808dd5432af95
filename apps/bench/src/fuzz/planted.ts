// Convex problems of 50 to 300 variables, too large for exact arithmetic, and so built backwards
// from their answers: an optimum with its duals, a contradiction, or a ray. All data are whole
// numbers, so what is planted holds exactly, however degenerate or rank-deficient the problem is.
import type { Outcome } from "./exact.js";
import { dot, drawBounds, drawRows, type Case, type Dice } from "./generate.js";

export interface Planted {
  problem: Case;
  truth: Outcome;
}

const columnOf = (rows: number[][], j: number): number[] => rows.map((row) => row[j]);

/** A dual that suits a constraint with this value, and is often zero although a bound is reached. */
function drawDual(dice: Dice, value: number, [lower, upper]: number[], zero: number): number {
  if (dice.chance(zero)) return 0;
  return dice.between(value === upper ? -9 : 0, value === lower ? 9 : 0);
}

/** Makes a row orthogonal to d, of which entry j is 1. */
function level(row: number[], d: number[], j: number): void {
  row[j] -= dot(row, d);
}

/** Drops the bounds that a move at this rate would meet. */
function clearWay([lower, upper]: number[], rate: number): number[] {
  return [rate < 0 ? -Infinity : lower, rate > 0 ? Infinity : upper];
}

/** Adds a row that contradicts, by 1, a sum of rows and bounds. */
function contradict(dice: Dice, problem: Case): void {
  const { A, rowLower, rowUpper, lower, upper } = problem;
  const share = dice.pick([0.03, 0.2, 0.6]);
  let least = 0;
  const weigh = (low: number, high: number): number => {
    const weight = dice.chance(share)
      ? dice.between(high < Infinity ? -2 : 0, low > -Infinity ? 2 : 0)
      : 0;
    if (weight !== 0) least += weight * (weight > 0 ? low : high);
    return weight;
  };
  const y = A.map((_, i) => weigh(rowLower[i], rowUpper[i]));
  A.push(lower.map((low, j) => weigh(low, upper[j]) + dot(y, columnOf(A, j))));
  rowLower.push(-Infinity);
  rowUpper.push(least - 1);
}

/** Adds a copy of variable j between −1 and 1, which can take over some of its value. */
function addTwin({ c, H, A, lower, upper }: Case, j: number): void {
  for (const row of [c, ...A, ...(H ?? [])]) row.push(row[j]);
  H?.push([...H[j]]);
  lower.push(-1);
  upper.push(1);
}

export function plant(dice: Dice, quadratic: boolean): Planted {
  const status = dice.pick(["optimal", "optimal", "infeasible", "unbounded"]);
  const n = dice.between(50, dice.pick([80, 80, 150, 300]));
  const densities = [3 / n, 8 / n, 0.3];
  const A = drawRows(dice, Math.ceil(n * dice.pick([0.1, 0.5, 0.9, 1.5])), n, densities);
  const F = drawRows(
    dice,
    quadratic ? Math.ceil(n * dice.pick([0.05, 0.5, 1.5])) : 0,
    n,
    densities,
  );
  const x = dice.vector(n, 3, 0.7);
  const ray = dice.vector(n, 1, status === "unbounded" ? dice.pick([0.05, 0.5]) : 0);
  const pivot = dice.between(0, n - 1);
  if (status === "unbounded") {
    ray[pivot] = 1;
    for (const row of [...F, ...A.filter(() => dice.chance(0.7))]) level(row, ray, pivot);
  }

  const factorColumns = x.map((_, j) => columnOf(F, j));
  const H = quadratic ? factorColumns.map((a) => factorColumns.map((b) => dot(a, b))) : undefined;
  const [open, zero] = [dice.pick([0.1, 0.4, 0.7]), dice.pick([0, 0.3, 0.8])];
  const columns = x.map((value, j) => clearWay(drawBounds(dice, value, open), ray[j]));
  const rows = A.map((row) => clearWay(drawBounds(dice, dot(row, x), 0.45), dot(row, ray)));
  const y = A.map((row, i) => drawDual(dice, dot(row, x), rows[i], zero));
  const z = x.map((value, j) => drawDual(dice, value, columns[j], zero));
  const Hx = x.map((_, j) => (H ? dot(H[j], x) : 0));
  const c = x.map((_, j) => dot(y, columnOf(A, j)) + z[j] - Hx[j]);
  if (status === "unbounded") c[pivot] -= dot(c, ray) + 1;

  const [lower, upper, rowLower, rowUpper] = [columns, rows].flatMap((bounds) => [
    columnOf(bounds, 0),
    columnOf(bounds, 1),
  ]);
  const problem: Case = {
    sense: "minimize",
    c,
    offset: 0,
    H,
    A,
    rowLower,
    rowUpper,
    lower,
    upper,
    integer: [],
  };
  const truth: Outcome = { status, objective: dot(c, x) + dot(Hx, x) / 2 };
  const movable = z.findIndex((dual, j) => dual === 0 && lower[j] < upper[j]);
  if (status === "infeasible") contradict(dice, problem);
  else if (movable >= 0 && dice.chance(0.3)) {
    addTwin(problem, movable);
    truth.unique = false;
  }
  return { problem, truth };
}
