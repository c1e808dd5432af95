// Small convex problems in whole numbers, so that exact arithmetic can say what their answers are.
// Whole numbers also make ties common: degenerate vertices, dependent rows and flat directions.
import type { Sense } from "@qp/core";

/** A problem with every part written out. */
export interface Case {
  sense: Sense;
  c: number[];
  offset: number;
  H?: number[][];
  A: number[][];
  rowLower: number[];
  rowUpper: number[];
  lower: number[];
  upper: number[];
  integer: number[];
}

export const KINDS = ["lp", "qp", "milp", "miqp"] as const;
export type Kind = (typeof KINDS)[number];

export function dot(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** The draws that cases are made of. */
export class Dice {
  constructor(private readonly random: () => number) {}

  chance(probability: number): boolean {
    return this.random() < probability;
  }

  /** A whole number from `least` to `most`. */
  between(least: number, most: number): number {
    return least + Math.floor(this.random() * (most - least + 1));
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)];
  }

  vector(length: number, size: number, density = 1): number[] {
    return Array.from({ length }, () => (this.chance(density) ? this.between(-size, size) : 0));
  }

  permutation(length: number): number[] {
    const order = Array.from({ length }, (_, k) => k);
    for (let k = length - 1; k > 0; k--) {
      const other = this.between(0, k);
      [order[k], order[other]] = [order[other], order[k]];
    }
    return order;
  }
}

/** Rows of which some are combinations of earlier ones. */
export function drawRows(dice: Dice, m: number, n: number, densities = [0.25, 0.5, 1]): number[][] {
  const density = dice.pick(densities);
  const dependence = dice.pick([0, 0, 0.4]);
  const size = dice.pick([1, 3, 9]);
  const rows: number[][] = [];
  while (rows.length < m) {
    if (rows.length > 0 && dice.chance(dependence)) {
      const [a, b] = [dice.pick(rows), dice.pick(rows)];
      const [s, t] = dice.vector(2, 2);
      rows.push(a.map((value, j) => s * value + t * b[j]));
    } else rows.push(dice.vector(n, size, density));
  }
  return rows;
}

/** Bounds that hold at `value`, often tightly; each is absent with the probability `open`. */
export function drawBounds(dice: Dice, value: number, open: number): [number, number] {
  if (dice.chance(0.15)) return [value, value];
  const slack = (): number => (dice.chance(open) ? Infinity : Math.max(0, dice.between(-1, 4)));
  return [value - slack(), value + slack()];
}

export function drawHessian(dice: Dice, n: number): number[][] {
  const rank = dice.between(1, n + 1);
  const density = dice.pick([0.3, 1]);
  const factorColumns = Array.from({ length: n }, () => dice.vector(rank, 2, density));
  return factorColumns.map((a) => factorColumns.map((b) => dot(a, b)));
}

/** A minimization. Its integer variables are bounded, so that exact enumeration ends. */
export function generate(dice: Dice, kind: Kind): Case {
  const mixed = kind === "milp" || kind === "miqp";
  const n = dice.between(1, mixed ? 7 : 14);
  const m = dice.between(0, mixed ? 6 : 12);
  const point = dice.vector(n, 3, 0.7);
  const A = drawRows(dice, m, n);
  const integer = dice.permutation(n).slice(0, mixed ? dice.between(1, n) : 0);

  const open = dice.pick([0.1, 0.4, 0.7]);
  const columns = point.map((value, j) => drawBounds(dice, value, integer.includes(j) ? 0 : open));
  // Rows that miss the point may or may not leave another.
  const miss = dice.pick([0, 0, 0.3]);
  const rows = A.map((row) => {
    const value = dot(row, point) + (dice.chance(miss) ? dice.between(-5, 5) : 0);
    return drawBounds(dice, value, 0.45);
  });
  return {
    sense: "minimize",
    c: dice.vector(n, dice.pick([1, 9, 40]), dice.pick([0.5, 1])),
    offset: 0,
    H: kind === "qp" || kind === "miqp" ? drawHessian(dice, n) : undefined,
    A,
    rowLower: rows.map(([lower]) => lower),
    rowUpper: rows.map(([, upper]) => upper),
    lower: columns.map(([lower]) => lower),
    upper: columns.map(([, upper]) => upper),
    integer,
  };
}
