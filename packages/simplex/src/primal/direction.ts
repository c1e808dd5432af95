import type { Basis } from "../basis.js";
import { resized } from "../resize.js";
import type { Workvector } from "../workvector.js";

/** A direction p with (A −I)p = 0, as a list of the variables that move and their rates. */
export class Direction {
  variable: Int32Array;
  rate: Float64Array;
  count = 0;

  constructor(size: number) {
    this.variable = new Int32Array(size);
    this.rate = new Float64Array(size);
  }

  resize(size: number): void {
    this.variable = resized(this.variable, size);
    this.rate = resized(this.rate, size);
  }

  push(k: number, rate: number): void {
    this.variable[this.count] = k;
    this.rate[this.count++] = rate;
  }

  /** Appends scale · v for the basic variables, where v is indexed by position. */
  pushBasics({ basic }: Basis, scale: number, { values, index, count }: Workvector): void {
    for (let p = 0; p < count; p++) this.push(basic[index[p]], scale * values[index[p]]);
  }

  /** x ← x + step · p */
  addTo(x: Float64Array, step: number): void {
    const { variable, rate, count } = this;
    for (let p = 0; p < count; p++) x[variable[p]] += step * rate[p];
  }

  /** v'p */
  dot(v: Float64Array): number {
    const { variable, rate, count } = this;
    let sum = 0;
    for (let p = 0; p < count; p++) sum += v[variable[p]] * rate[p];
    return sum;
  }

  largestRate(): number {
    let largest = 0;
    for (let p = 0; p < this.count; p++) largest = Math.max(largest, Math.abs(this.rate[p]));
    return largest;
  }
}
