// The second-order cone v₀ ≥ ‖v₁‖. With J = diag(1, −I):
//   u∘v = (u'v, u₀v₁ + v₀u₁),   e = (1, 0),   det v = v'Jv,   and the eigenvalues are v₀ ± ‖v₁‖.
// The scaling is W = η·[w₀ w₁'; w₁ I + w₁w₁'/(1 + w₀)] with det w = 1, so that W² = η²(2ww' − J).
import { DOUBLE_ZERO } from "@qp/core/internal";
import { centringChange, type Block, type Cone } from "./cone.js";

/** Up to this size, W² takes fewer entries as a dense block than expanded. */
const LARGEST_DENSE = 5;

/** Vectors over all the nodes, which the cones share. */
export interface ConeStorage {
  w: Float64Array;
  lambda: Float64Array;
  scratch: Float64Array;
}

export class SecondOrderCone implements Cone {
  readonly degree = 1;
  private readonly w: Float64Array;
  private readonly lambda: Float64Array;
  private readonly scratch: Float64Array;
  private eta = DOUBLE_ZERO;
  private lambdaDeterminant = DOUBLE_ZERO;
  /** The first of its entries in the matrix, and the first of its two nodes if it is expanded. */
  private firstEntry = 0;
  private extraNode = 0;

  constructor(
    private readonly head: number,
    private readonly end: number,
    { w, lambda, scratch }: ConeStorage,
  ) {
    this.w = w;
    this.lambda = lambda;
    this.scratch = scratch;
  }

  margin(v: Float64Array): number {
    return v[this.head] - Math.sqrt(this.tailDot(v, v));
  }

  shift(v: Float64Array, amount: number): void {
    v[this.head] += amount;
  }

  /** Under the automorphism that takes v to e, the step is limited by the least eigenvalue of dv. */
  stepToBoundary(v: Float64Array, dv: Float64Array, limit: number): number {
    const { head, end } = this;
    const root = Math.sqrt(this.determinant(v));
    const first = (v[head] * dv[head] - this.tailDot(v, dv)) / root;
    const multiple = (first + dv[head]) / (v[head] + root);
    let squares = 0;
    for (let k = head + 1; k < end; k++) {
      const entry = dv[k] - multiple * v[k];
      squares += entry * entry;
    }
    const rate = Math.sqrt(squares) - first;
    return rate * limit <= root ? limit : root / rate;
  }

  scale(s: Float64Array, z: Float64Array): void {
    const { head, end, w, lambda } = this;
    const sRoot = Math.sqrt(this.determinant(s));
    const zRoot = Math.sqrt(this.determinant(z));
    const s0 = s[head] / sRoot;
    const z0 = z[head] / zRoot;
    const gamma = Math.sqrt((1 + Math.max(1, s0 * z0 + this.tailDot(s, z) / (sRoot * zRoot))) / 2);
    const length = Math.sqrt(sRoot * zRoot);
    const share = length / (s0 + z0 + 2 * gamma);
    for (let k = head + 1; k < end; k++) {
      const sk = s[k] / sRoot;
      const zk = z[k] / zRoot;
      w[k] = (sk - zk) / (2 * gamma);
      lambda[k] = share * ((gamma + z0) * sk + (gamma + s0) * zk);
    }
    w[head] = Math.sqrt(1 + this.tailDot(w, w));
    lambda[head] = length * gamma;
    this.eta = Math.sqrt(sRoot / zRoot);
    this.lambdaDeterminant = sRoot * zRoot;
  }

  product(s: Float64Array, z: Float64Array, out: Float64Array): void {
    const { head, end, scratch } = this;
    this.boost(s, -1, scratch);
    this.boost(z, 1, out);
    const first = scratch[head] * out[head] + this.tailDot(scratch, out);
    for (let k = head + 1; k < end; k++) out[k] = scratch[head] * out[k] + out[head] * scratch[k];
    out[head] = first;
  }

  recentre(product: Float64Array, low: number, high: number, change: Float64Array): void {
    const { head, end } = this;
    const norm = Math.sqrt(this.tailDot(product, product));
    const ofLarger = centringChange(product[head] + norm, low, high);
    const ofSmaller = centringChange(product[head] - norm, low, high);
    change[head] += (ofLarger + ofSmaller) / 2;
    if (ofLarger === ofSmaller) return;
    const multiple = (ofLarger - ofSmaller) / (2 * norm);
    for (let k = head + 1; k < end; k++) change[k] += multiple * product[k];
  }

  slackStep(change: Float64Array, out: Float64Array): void {
    const { head, end, lambda, eta } = this;
    const first =
      (lambda[head] * change[head] - this.tailDot(lambda, change)) / this.lambdaDeterminant;
    const multiple = eta / lambda[head];
    for (let k = head + 1; k < end; k++) out[k] = multiple * (change[k] - first * lambda[k]);
    out[head] = eta * first;
    this.boost(out, 1, out);
  }

  subtractSquare(v: Float64Array, out: Float64Array): void {
    const { head, end, w } = this;
    const square = this.eta * this.eta;
    const twice = 2 * (w[head] * v[head] + this.tailDot(w, v));
    out[head] -= square * (twice * w[head] - v[head]);
    for (let k = head + 1; k < end; k++) out[k] -= square * (twice * w[k] + v[k]);
  }

  /**
   * Near the boundary, W² is huge along (‖w₁‖, w₁), and magnifies the rounding of dz there. But s
   * lies along that direction too, so such an error only stretches it a little.
   */
  discount(error: Float64Array): void {
    const { head, end, w, eta } = this;
    const squares = this.tailDot(w, w);
    const norm = Math.sqrt(squares);
    const multiple =
      (norm * error[head] + this.tailDot(w, error)) / (2 * squares + 1 / (eta * eta));
    error[head] -= multiple * norm;
    for (let k = head + 1; k < end; k++) error[k] -= multiple * w[k];
  }

  reserve(block: Block): void {
    const { head, end } = this;
    if (end - head <= LARGEST_DENSE) {
      for (let j = head; j < end; j++) {
        for (let i = j + 1; i < end; i++) {
          const place = block.addEntry(i, j);
          if (i === head + 1) this.firstEntry = place;
        }
      }
      return;
    }
    const [u, v] = [(this.extraNode = block.addNode()), block.addNode()];
    this.firstEntry = block.addEntry(head, u);
    block.addEntry(head, v);
    for (let k = head + 1; k < end; k++) {
      block.addEntry(k, u);
      block.addEntry(k, v);
    }
  }

  load(diagonal: Float64Array, entries: Float64Array): void {
    const { head, end, w } = this;
    if (end - head > LARGEST_DENSE) return this.loadExpanded(diagonal, entries);
    const square = this.eta * this.eta;
    for (let j = head, p = this.firstEntry; j < end; j++) {
      diagonal[j] = -square * (2 * w[j] * w[j] + (j === head ? -1 : 1));
      for (let i = j + 1; i < end; i++) entries[p++] = -2 * square * w[i] * w[j];
    }
  }

  /**
   * 2ww' − J has the eigenvalues (w₀ ± ‖w₁‖)² along (‖w₁‖, ±w₁), and all its others are 1. So it is
   * I + uu' − vv', with u and v in those directions. Two more nodes carry them. As I − vv' is positive
   * definite, the matrix stays quasi-definite.
   */
  private loadExpanded(diagonal: Float64Array, entries: Float64Array): void {
    const { head, end, w, eta, extraNode } = this;
    const norm = Math.sqrt(this.tailDot(w, w));
    const u = eta * Math.sqrt(norm * (w[head] + norm));
    const v = eta * Math.sqrt(norm / (w[head] + norm));
    for (let k = head, p = this.firstEntry; k < end; k++) {
      const entry = k === head ? 1 : w[k] / (norm || 1);
      diagonal[k] = -eta * eta;
      entries[p++] = u * entry;
      entries[p++] = k === head ? -v : v * entry;
    }
    diagonal[extraNode] = 1;
    diagonal[extraNode + 1] = -1;
  }

  /** out ← (W/η)v, or with a `direction` of −1 the inverse. The two may be one array. */
  private boost(v: Float64Array, direction: number, out: Float64Array): void {
    const { head, end, w } = this;
    const along = this.tailDot(w, v);
    const multiple = direction * v[head] + along / (1 + w[head]);
    out[head] = w[head] * v[head] + direction * along;
    for (let k = head + 1; k < end; k++) out[k] = v[k] + multiple * w[k];
  }

  private determinant(v: Float64Array): number {
    const norm = Math.sqrt(this.tailDot(v, v));
    return (v[this.head] - norm) * (v[this.head] + norm);
  }

  private tailDot(u: Float64Array, v: Float64Array): number {
    let sum = 0;
    for (let k = this.head + 1; k < this.end; k++) sum += u[k] * v[k];
    return sum;
  }
}
