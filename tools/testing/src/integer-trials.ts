// Small random integer problems for the tests, in the shapes that the search treats specially.
import type { Problem, Sense } from "@qp/core";
import { seededRandom } from "@qp/core/internal";

/** A problem in plain arrays. Its integers are bounded, and its optimum finite if it has one. */
export interface Trial extends Problem {
  sense: Sense;
  c: number[];
  H?: number[][];
  A: number[][];
  rowLower: number[];
  rowUpper: number[];
  lower: number[];
  upper: number[];
  integer: number[];
}

export class Dice {
  readonly real: () => number;

  constructor(seed: number) {
    this.real = seededRandom(Math.imul(seed, 0x2545f491));
  }

  whole(low: number, high: number): number {
    return low + Math.floor(this.real() * (high - low + 1));
  }

  chance(probability: number): boolean {
    return this.real() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.whole(0, choices.length - 1)];
  }
}

const list = <T>(length: number, entry: (k: number) => T): T[] =>
  Array.from({ length }, (_, k) => entry(k));

export const dot = (a: number[], x: ArrayLike<number>): number =>
  a.reduce((sum, entry, j) => sum + entry * x[j], 0);

function blank(n: number): Trial {
  const [c, lower, upper] = [list(n, () => 0), list(n, () => 0), list(n, () => 1)];
  return { sense: "minimize", c, A: [], rowLower: [], rowUpper: [], lower, upper, integer: [] };
}

function addRow(trial: Trial, entries: Record<number, number>, low: number, high: number): void {
  trial.A.push(trial.c.map((_, j) => entries[j] ?? 0));
  trial.rowLower.push(low);
  trial.rowUpper.push(high);
}

/** F'F for a random F with `rank` rows, plus a diagonal of up to `ridge`. */
function gram(dice: Dice, size: number, rank: number, ridge: number): number[][] {
  const F = list(size, () => list(rank, () => dice.whole(-3, 3)));
  const diagonal = list(size, () => ridge * dice.real());
  return list(size, (i) => list(size, (j) => dot(F[i], F[j]) + (i === j ? diagonal[i] : 0)));
}

/** Rows that mostly hold at one hidden point. */
function addRowsAround(dice: Dice, trial: Trial, count: number, largest: number): void {
  const point = trial.lower.map((low, j) => dice.whole(Math.ceil(low), Math.floor(trial.upper[j])));
  const unit = dice.pick([1, 1, 0.5, 0.1]);
  for (let i = 0; i < count; i++) {
    const row = point.map(() => (dice.chance(0.6) ? unit * dice.whole(-largest, largest) : 0));
    const centre = dot(row, point) + (dice.chance(0.1) ? dice.whole(-4, 4) / 2 : 0);
    const [low, high] = [centre - dice.whole(0, 8) / 2, centre + dice.whole(0, 8) / 2];
    const sides = [
      [low, Infinity],
      [-Infinity, high],
      [-Infinity, high],
      [low, high],
      [centre, centre],
    ];
    const [rowLower, rowUpper] = dice.pick(sides);
    addRow(trial, row, rowLower, rowUpper);
  }
}

function general(dice: Dice): Trial {
  const [integers, others] = [dice.whole(1, 4), dice.whole(0, 3)];
  const trial = blank(integers + others);
  const first = dice.whole(0, others);
  trial.integer = list(integers, (k) => first + k).sort(() => dice.real() - 0.5);
  trial.lower = trial.c.map(() => dice.whole(-3, 1) - (dice.chance(0.1) ? 0.5 : 0));
  trial.upper = trial.lower.map((low) => low + dice.whole(1, 3));
  trial.c = trial.c.map(() => dice.whole(-9, 9) * dice.pick([1, 1, 1, 0.37]));
  const size = dice.whole(1, integers + others);
  if (dice.chance(0.5)) trial.H = gram(dice, size, dice.whole(1, size), dice.pick([0, 2]));
  addRowsAround(dice, trial, dice.whole(0, 5), 6);
  return trial;
}

function knapsacks(dice: Dice): Trial {
  const n = dice.whole(6, 11);
  const trial = blank(n);
  trial.integer = list(n, (j) => j);
  trial.c = list(n, () => dice.whole(-30, 5));
  addRowsAround(dice, trial, dice.whole(1, 4), 20);
  for (let i = dice.whole(0, 6); i > 0; i--) {
    const members = list(dice.whole(2, 4), () => [dice.whole(0, n - 1), 1]);
    addRow(trial, Object.fromEntries(members), dice.pick([-Infinity, -Infinity, 1]), 1);
  }
  return trial;
}

/** Binary variables under an indefinite H. */
function binaryQuadratic(dice: Dice): Trial {
  const trial = knapsacks(dice);
  const n = trial.c.length;
  const half = list(n, () => list(n, () => dice.whole(-6, 6)));
  trial.H = list(n, (i) => list(n, (j) => half[i][j] + half[j][i]));
  return trial;
}

/** Amounts xₖ that are zero unless their switch is on, some under a big M. */
function switches(dice: Dice): Trial {
  const count = dice.whole(3, 6);
  const trial = blank(2 * count);
  const big = dice.pick([0, 0, 1e3, 1e6, 1e8]);
  for (let k = 0; k < count; k++) {
    const most = (trial.upper[k] = dice.whole(4, 12));
    trial.integer.push(count + k);
    trial.c[k] = dice.whole(-3, 6);
    trial.c[count + k] = dice.whole(0, 20);
    addRow(trial, { [k]: 1, [count + k]: -(big || most) }, -Infinity, 0);
    if (big && dice.chance(0.5)) [trial.upper[k], trial.c[k]] = [Infinity, dice.whole(1, 6)];
    if (dice.chance(0.5)) addRow(trial, { [k]: 1, [count + k]: -dice.whole(1, 3) }, 0, Infinity);
  }
  for (let i = dice.whole(1, 3); i > 0; i--) {
    const demand = dice.whole(1, 30) / 2;
    const row = list(count, () => dice.pick([0, 1, 1, 1, 2, -1]));
    addRow(trial, row, demand, dice.pick([demand, Infinity]));
  }
  const limit = Object.fromEntries(trial.integer.map((j) => [j, 1]));
  if (dice.chance(0.5)) addRow(trial, limit, -Infinity, dice.whole(1, 3));
  if (dice.chance(0.6)) trial.H = gram(dice, count, dice.whole(0, 3), 4);
  return trial;
}

/** Integers alone under a definite H: least squares in a box, or whole lots with a fixed sum. */
function lattice(dice: Dice): Trial {
  const n = dice.whole(2, 5);
  const trial = blank(n);
  trial.integer = list(n, (j) => j);
  trial.lower = list(n, () => dice.whole(-2, 0));
  trial.upper = trial.lower.map((low) => low + dice.whole(0, 4));
  trial.H = gram(dice, n, n, 1);
  trial.c = list(n, () => 30 * dice.real() - 15);
  const total = dice.whole(0, 4);
  if (dice.chance(0.4))
    addRow(
      trial,
      list(n, () => 1),
      total,
      total,
    );
  return trial;
}

export const FAMILIES = { general, knapsacks, binaryQuadratic, switches, lattice };

export function randomTrial(family: keyof typeof FAMILIES, dice: Dice): Trial {
  const trial = FAMILIES[family](dice);
  trial.offset = dice.pick([0, 0, 7.5, -100]);
  if (dice.chance(0.7)) return trial;
  const H = trial.H?.map((row) => row.map((entry) => -entry));
  return { ...trial, sense: "maximize", c: trial.c.map((cost) => -cost), H };
}

/** The same problem in other units. Its optimum is `factor` times the trial's. */
export function badlyScaled(trial: Trial, dice: Dice, factor: number): Trial {
  const power = (most: number): number => 10 ** dice.whole(-most, most);
  const unit = trial.c.map((_, j) => (trial.integer.includes(j) ? 1 : power(3)));
  const scale = trial.A.map(() => power(4));
  return {
    ...trial,
    offset: factor * (trial.offset ?? 0),
    c: trial.c.map((cost, j) => factor * cost * unit[j]),
    H: trial.H?.map((row, i) => row.map((entry, j) => factor * entry * (unit[i] * unit[j]))),
    A: trial.A.map((row, i) => row.map((entry, j) => scale[i] * entry * unit[j])),
    rowLower: trial.rowLower.map((bound, i) => scale[i] * bound),
    rowUpper: trial.rowUpper.map((bound, i) => scale[i] * bound),
    lower: trial.lower.map((bound, j) => bound / unit[j]),
    upper: trial.upper.map((bound, j) => bound / unit[j]),
  };
}

/** The same problem with its integers free, and their ranges as rows. */
export function withFreeIntegers(trial: Trial): Trial {
  const copy = structuredClone(trial);
  for (const j of trial.integer) {
    addRow(copy, { [j]: 1 }, trial.lower[j], trial.upper[j]);
    [copy.lower[j], copy.upper[j]] = [-Infinity, Infinity];
  }
  return copy;
}

/** The least variance of weights that sum to 1, with at most `held` of them above zero. */
export function portfolio(dice: Dice, assets: number, held: number): Trial {
  const trial = blank(2 * assets);
  trial.H = gram(dice, assets, 2, 20).map((row) => row.map((entry) => 1e-4 * entry));
  trial.integer = list(assets, (k) => assets + k);
  addRow(
    trial,
    list(assets, () => 1),
    1,
    1,
  );
  addRow(
    trial,
    list(2 * assets, (j) => +(j >= assets)),
    -Infinity,
    held,
  );
  for (let k = 0; k < assets; k++) addRow(trial, { [k]: 1, [assets + k]: -1 }, -Infinity, 0);
  return trial;
}
