// Sparse problems of any size, whose structure lets time and memory grow with it linearly.
import type { Problem } from "@qp/core";
import { seededRandom } from "@qp/core/internal";

/** Collects variables, each with its cost, its bounds and its entries as [row, value]. */
class Columns {
  private readonly c: number[] = [];
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];
  private readonly colStart = [0];
  private readonly rowIndex: number[] = [];
  private readonly values: number[] = [];

  constructor(private readonly rows: number) {}

  /** Entries beyond the last row are left out. */
  add(cost: number, lower: number, upper: number, entries: [number, number][]): void {
    this.c.push(cost);
    this.lower.push(lower);
    this.upper.push(upper);
    for (const [i, value] of entries) {
      if (i >= this.rows) continue;
      this.rowIndex.push(i);
      this.values.push(value);
    }
    this.colStart.push(this.values.length);
  }

  problem(): Problem {
    const { rows, c, lower, upper, colStart, rowIndex, values } = this;
    return { c, lower, upper, A: { rows, cols: c.length, colStart, rowIndex, values } };
  }
}

/**
 * A QP: two masses joined by a spring track a moving target, under a bounded force and a speed limit.
 * Each time step has four states, one control, and four equations  next state = Φ·state + Γ·control.
 */
export function controlProblem(variables: number): Problem {
  const steps = Math.ceil(variables / 5);
  const h = 0.1;
  // The columns of Φ, for the two positions and the two speeds.
  const transition = [
    [1, 0, -2 * h, h],
    [0, 1, h, -h],
    [h, 0, 1 - 3 * h, 0],
    [0, h, 0, 1 - 3 * h],
  ];
  const columns = new Columns(4 * steps);
  const weights: number[] = [];
  for (let t = 0; t < steps; t++) {
    const target = Math.sin(t / 40) + 0.5 * Math.sin(t / 7);
    transition.forEach((effects, k) => {
      const limit = k < 2 ? Infinity : 0.4;
      const next = effects.map((effect, i): [number, number] => [4 * t + 4 + i, -effect]);
      columns.add(k === 1 ? -target : 0, -limit, limit, [[4 * t + k, 1], ...next]);
      weights.push(k === 1 ? 1 : 0.01);
    });
    columns.add(0, -1, 1, [[4 * t + 2, -h]]);
    weights.push(0.01);
  }
  const n = weights.length;
  const colStart = Int32Array.from({ length: n + 1 }, (_, j) => j);
  const H = { rows: n, cols: n, colStart, rowIndex: colStart.subarray(0, n), values: weights };
  const zeros = new Float64Array(4 * steps);
  return { ...columns.problem(), H, rowLower: zeros, rowUpper: zeros };
}

/**
 * A staircase LP: in each period nine products share one plant, and their demands are met from
 * production, from stock, or at a high price from outside.
 */
export function staircaseProblem(rows: number): Problem {
  const products = 9;
  const random = seededRandom(1);
  const periods = Math.ceil(rows / (products + 1));
  const columns = new Columns(periods * (products + 1));
  const hours = Array.from({ length: products }, () => 0.5 + random());
  const [rowLower, rowUpper]: number[][] = [[], []];
  for (let t = 0; t < periods; t++) {
    const plant = t * (products + 1) + products;
    for (let k = 0; k < products; k++) {
      const balance = plant - products + k;
      columns.add(1 + random(), 0, Infinity, [
        [balance, 1],
        [plant, hours[k]],
      ]);
      columns.add(0.05 + 0.1 * random(), 0, 40, [
        [balance, -1],
        [balance + products + 1, 0.98],
      ]);
      columns.add(5 + random(), 0, Infinity, [[balance, 1]]);
      const demand = 10 * random() * (1 + 0.5 * Math.sin(t / 2));
      rowLower.push(demand);
      rowUpper.push(demand);
    }
    rowLower.push(-Infinity);
    rowUpper.push(5 * products);
  }
  return { ...columns.problem(), rowLower, rowUpper };
}

export const FAMILIES = {
  control: { generate: controlProblem, sizes: [20_000, 200_000] },
  staircase: { generate: staircaseProblem, sizes: [10_000, 100_000] },
};
