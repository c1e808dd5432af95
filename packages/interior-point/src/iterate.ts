// The unknowns of the method. Each row has a variable of its own, so that every inequality is a
// "side": a finite bound on the value v of one node, with a slack t > 0 and a dual z > 0.
import type { ScaledProblem } from "./scaled-problem.js";

/** Side s says that sign[s] · (v[node[s]] − bound[s]) = t[s]. */
export class Sides {
  readonly count: number;
  readonly node: Int32Array;
  readonly sign: Float64Array;
  readonly bound: Float64Array;

  constructor(problem: ScaledProblem) {
    const { size, lower, upper } = problem;
    this.node = new Int32Array(2 * size);
    this.sign = new Float64Array(2 * size);
    this.bound = new Float64Array(2 * size);
    let count = 0;
    const add = (k: number, sign: number, bound: number): void => {
      this.node[count] = k;
      this.sign[count] = sign;
      this.bound[count++] = bound;
    };
    for (let k = 0; k < size; k++) {
      if (problem.isEquation(k)) continue;
      if (lower[k] > -Infinity) add(k, 1, lower[k]);
      if (upper[k] < Infinity) add(k, -1, upper[k]);
    }
    this.count = count;
  }
}

/** A point, or a step from one. */
export class Iterate {
  /** (x, −y), the vector that K multiplies. */
  readonly u: Float64Array;
  /** x again, then the rows' own variables. */
  readonly v: Float64Array;
  readonly t: Float64Array;
  readonly z: Float64Array;

  constructor(size: number, sides: number) {
    this.u = new Float64Array(size);
    this.v = new Float64Array(size);
    this.t = new Float64Array(sides);
    this.z = new Float64Array(sides);
  }

  advance({ u, v, t, z }: Iterate, n: number, primal: number, dual: number): void {
    for (let k = 0; k < u.length; k++) {
      this.u[k] += (k < n ? primal : dual) * u[k];
      this.v[k] += primal * v[k];
    }
    for (let s = 0; s < t.length; s++) {
      this.t[s] += primal * t[s];
      this.z[s] += dual * z[s];
    }
  }
}

/** The longest step, up to 1, that keeps `values + step · change` nonnegative. */
export function stepToBoundary(values: Float64Array, change: Float64Array): number {
  let step = 1;
  for (let s = 0; s < values.length; s++) {
    if (values[s] + step * change[s] < 0) step = -values[s] / change[s];
  }
  return step;
}
