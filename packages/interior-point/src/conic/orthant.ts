// The nonnegative orthant. Its product is taken entry by entry, e is all ones, and W² = diag(s / z).
import { centringChange, type Cone } from "./cone.js";

export class Orthant implements Cone {
  readonly degree: number;
  /** The point of the latest scaling. */
  private s: Float64Array = new Float64Array(0);
  private z: Float64Array = new Float64Array(0);

  constructor(
    private readonly from: number,
    private readonly to: number,
  ) {
    this.degree = to - from;
  }

  margin(v: Float64Array): number {
    let least = Infinity;
    for (let k = this.from; k < this.to; k++) least = Math.min(least, v[k]);
    return least;
  }

  shift(v: Float64Array, amount: number): void {
    for (let k = this.from; k < this.to; k++) v[k] += amount;
  }

  stepToBoundary(v: Float64Array, dv: Float64Array, limit: number): number {
    for (let k = this.from; k < this.to; k++) if (v[k] + limit * dv[k] < 0) limit = -v[k] / dv[k];
    return limit;
  }

  scale(s: Float64Array, z: Float64Array): void {
    this.s = s;
    this.z = z;
  }

  product(s: Float64Array, z: Float64Array, out: Float64Array): void {
    for (let k = this.from; k < this.to; k++) out[k] = s[k] * z[k];
  }

  recentre(product: Float64Array, low: number, high: number, change: Float64Array): void {
    for (let k = this.from; k < this.to; k++) change[k] += centringChange(product[k], low, high);
  }

  slackStep(change: Float64Array, out: Float64Array): void {
    const { z } = this;
    for (let k = this.from; k < this.to; k++) out[k] = change[k] / z[k];
  }

  subtractSquare(v: Float64Array, out: Float64Array): void {
    const { s, z } = this;
    for (let k = this.from; k < this.to; k++) out[k] -= (s[k] / z[k]) * v[k];
  }

  /** Nothing cancels in W²v, so there is no such part. */
  discount(): void {}

  /** A diagonal needs no room of its own. */
  reserve(): void {}

  load(diagonal: Float64Array): void {
    const { s, z } = this;
    for (let k = this.from; k < this.to; k++) diagonal[k] = -s[k] / z[k];
  }
}
