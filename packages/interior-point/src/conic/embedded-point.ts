// The unknowns of the homogeneous embedding, and their residuals
//   Hx + G'z + cτ,     Gx + s − hτ,     κ + c'x + h'z + x'Hx/τ.
// With s, z in the cones and τ, κ ≥ 0, these always have a zero. If τ > 0 there, dividing by it gives
// an optimum. If κ > 0, either h'z < 0 and z proves infeasibility, or c'x < 0 and x is a ray.
import { DOUBLE_ZERO, multiplyTransposed } from "@qp/core/internal";
import type { ByBlock } from "../refinement.js";
import type { StandardForm } from "./standard-form.js";

/** An objective smaller than this, in scaled units, has its gap judged absolutely. */
const SMALL_OBJECTIVE = 1e-4;

/** A point, or a step from one. */
export class EmbeddedPoint {
  /** (x, z), the vector that K multiplies. */
  readonly u: Float64Array;
  /** By nodes; zero outside the cones. */
  readonly s: Float64Array;
  tau = DOUBLE_ZERO;
  kappa = DOUBLE_ZERO;

  constructor(size: number) {
    this.u = new Float64Array(size);
    this.s = new Float64Array(size);
  }

  /** Becomes point + length · step. */
  moveTo(point: EmbeddedPoint, step: EmbeddedPoint, length: number): this {
    const { u, s } = this;
    for (let k = 0; k < u.length; k++) {
      u[k] = point.u[k] + length * step.u[k];
      s[k] = point.s[k] + length * step.s[k];
    }
    this.tau = point.tau + length * step.tau;
    this.kappa = point.kappa + length * step.kappa;
    return this;
  }
}

type BlockSums = Record<
  "largest" | "largestValue" | "length" | "size" | "linear" | "effect",
  number
>;

export class EmbeddedResiduals {
  /** The first two residuals, by nodes, and the third. */
  readonly nodes: Float64Array;
  last = DOUBLE_ZERO;
  readonly Hx: Float64Array;
  /** x'Hx/τ, c'x, h'z and s'z. */
  curvature = DOUBLE_ZERO;
  cost = DOUBLE_ZERO;
  sides = DOUBLE_ZERO;
  products = DOUBLE_ZERO;
  /** The lengths of the residuals, and of x and z. */
  readonly length: ByBlock = { variables: 0.5, rows: 0.5 };
  readonly size: ByBlock = { variables: 0.5, rows: 0.5 };

  /** Of the point divided by τ. The errors and the gap are relative. */
  objective = DOUBLE_ZERO;
  primalError = DOUBLE_ZERO;
  dualError = DOUBLE_ZERO;
  gap = DOUBLE_ZERO;

  constructor(private readonly form: StandardForm) {
    this.nodes = new Float64Array(form.size);
    this.Hx = new Float64Array(form.n);
  }

  get error(): number {
    return Math.max(this.primalError, this.dualError, this.gap);
  }

  measure({ u, s, tau, kappa }: EmbeddedPoint): void {
    const { nodes, Hx } = this;
    const { n, size, data, K, constant } = this.form;
    multiplyTransposed(K, u, nodes);
    let curvature = 0;
    let products = 0;
    for (let j = 0; j < n; j++) {
      let sum = 0;
      for (let p = K.colStart[j]; p < K.colStart[j + 1] && K.rowIndex[p] < n; p++)
        sum += K.values[p] * u[K.rowIndex[p]];
      Hx[j] = sum;
      curvature += sum * u[j];
      nodes[j] += data[j] * tau;
    }
    for (let k = n; k < size; k++) {
      nodes[k] += s[k] - data[k] * tau;
      products += s[k] * u[k];
    }
    const [dual, primal] = [this.sums(u, 0, n), this.sums(u, n, size)];
    this.curvature = curvature / tau;
    this.cost = dual.linear;
    this.sides = primal.linear;
    this.products = products;
    this.last = kappa + this.cost + this.sides + this.curvature;
    [this.length.variables, this.length.rows] = [dual.length, primal.length];
    [this.size.variables, this.size.rows] = [dual.size, primal.size];

    this.objective = (this.cost + this.curvature / 2) / tau + constant;
    this.primalError = primal.largest / (tau + dual.largestValue);
    this.dualError = dual.largest / (tau + primal.largestValue);
    const scale = Math.max(
      Math.abs(this.objective),
      Math.abs(this.objective - constant),
      SMALL_OBJECTIVE,
    );
    this.gap =
      Math.max(products, Math.abs(primal.effect), Math.abs(dual.effect)) / (tau * tau * scale);
  }

  /** Over a block of nodes: norms of the residuals and of u, and u times the data and the residuals. */
  private sums(u: Float64Array, from: number, to: number): BlockSums {
    const { nodes } = this;
    const { data } = this.form;
    let [largest, largestValue, squares, valueSquares, linear, effect] = [0, 0, 0, 0, 0, 0];
    for (let k = from; k < to; k++) {
      largest = Math.max(largest, Math.abs(nodes[k]));
      largestValue = Math.max(largestValue, Math.abs(u[k]));
      squares += nodes[k] * nodes[k];
      valueSquares += u[k] * u[k];
      linear += data[k] * u[k];
      effect += nodes[k] * u[k];
    }
    return {
      largest,
      largestValue,
      length: Math.sqrt(squares),
      size: Math.sqrt(valueSquares),
      linear,
      effect,
    };
  }
}
