// Flow path cuts, which mix the sums of ever more rows along a path. With each variable measured from a
// bound as v ≥ 0, and negative terms dropped, sum k reads Σ gₖⱼvⱼ ≥ βₖ with β rising. If vⱼ can be
// positive only when its switch zⱼ is 1, then for any set S of such variables
//   Σ_{j∉S} (maxₖ gₖⱼ) vⱼ + Σ_{j∈S} (Σ_{k: gₖⱼ>0} (βₖ − βₖ₋₁)) zⱼ ≥ the last β.
// These include the (l, S) inequalities of lot sizing, and the dicut inequalities of networks.
import { columnOf, minus, negated, NONE, plus } from "@qp/propagation/internal";
import { rowToCancel, type Cancellation } from "./aggregation.js";
import type { SeparationRound } from "./round.js";
import { SparseSum } from "./row.js";
import { CUT_ROUNDING, safeCut } from "./safe-cut.js";
import type { Separator } from "./separator.js";
import { TIGHT, type Vertex } from "./vertex.js";

const LONGEST_PATH = 20;
/** A cut must be violated by this fraction of β. */
const LEAST_VIOLATION = 1e-3;

export class FlowPathSeparator implements Separator {
  readonly name = "flow path";
  private next = 0;

  separate(round: SeparationRound): void {
    const { vertex, subproblem, implications } = round;
    const { m } = subproblem.model.problem;
    if (implications.variableBounds.size === 0) return;
    const path = new FlowPath(round);
    for (let count = 0; count < m && !round.isSpent; count++, this.next = (this.next + 1) % m) {
      const i = this.next;
      if (vertex.rows[i].index.length <= 2) continue;
      for (const multiple of [1, -1]) {
        if (!path.follow(i, multiple, "downstream")) path.follow(i, multiple, "upstream");
      }
    }
  }
}

/**
 * Downstream, each row cancels the largest outflow, and the sums are mixed. Upstream, it cancels the
 * inflow that adds most to the left side, and each sum stands alone.
 */
type Direction = "downstream" | "upstream";

class FlowPath {
  /** For each variable of the vertex: the signed variable that is measured as v, and its switch or NONE. */
  private readonly measured: Int32Array;
  private readonly switches: Int32Array;
  /** The coefficients that each variable has in the cut: on v if it is not in S, and on z if it is. */
  private readonly onAmount: Float64Array;
  private readonly onSwitch: SparseSum;
  private readonly cut: SparseSum;
  private beta = 0;
  /** The size of the terms that went into β. */
  private terms = 0;

  constructor(private readonly round: SeparationRound) {
    const { vertex } = round;
    const size = vertex.value.length;
    this.measured = new Int32Array(size);
    this.switches = new Int32Array(size);
    this.onAmount = new Float64Array(size);
    this.onSwitch = new SparseSum(size);
    this.cut = new SparseSum(vertex.n);
    for (let k = 0; k < size; k++) {
      const [fromLower, fromUpper] = [switchOf(vertex, plus(k)), switchOf(vertex, minus(k))];
      const isNearerUpper = vertex.aboveBound(minus(k)) < vertex.aboveBound(plus(k));
      const isFlow = k < vertex.n && !vertex.isRounded[k] && fromLower !== NONE;
      this.measured[k] = isNearerUpper && !isFlow ? minus(k) : plus(k);
      this.switches[k] = this.measured[k] & 1 ? fromUpper : fromLower;
    }
    round.work += 12 * size;
  }

  /** Follows a path from multiple · row i. True if it submits a cut: the most violated on the way. */
  follow(i: number, multiple: number, direction: Direction): boolean {
    const { round } = this;
    const { rows, isRounded } = round.vertex;
    const { index, values } = rows[i];
    const isSwitchedInflow = (j: number, p: number): boolean =>
      this.switches[j] !== NONE &&
      !isRounded[j] &&
      multiple * values[p] > 0 === ((this.measured[j] & 1) === 0);
    round.work += index.length;
    if (!index.some(isSwitchedInflow)) return false;
    round.equation.clear();
    let [best, side, terms] = [LEAST_VIOLATION, NaN, 0];
    let step: Cancellation | undefined = { row: i, multiple };
    for (let length = 0; step && length < LONGEST_PATH; length++, step = this.nextRow(direction)) {
      if (length === 0 || direction === "upstream") this.forgetSums();
      round.addRow(step.row, step.multiple);
      const violation = this.mixIn() ? 1 - this.leftSide() / this.beta : 0;
      if (violation > best) [best, side, terms] = [violation, this.writeCut(), this.terms];
      if (direction === "upstream" && this.beta === 0) break;
    }
    return terms > 0 && round.submit(safeCut(this.cut, side, terms, round.vertex, Infinity));
  }

  private forgetSums(): void {
    const { onAmount, onSwitch } = this;
    for (let p = 0; p < onSwitch.count; p++) onAmount[onSwitch.index[p]] = 0;
    onSwitch.clear();
    this.beta = this.terms = 0;
  }

  /** The coefficient of variable k's v in the equation. */
  private coefficient(k: number): number {
    const { equation } = this.round;
    return equation.hasCancelled(k)
      ? 0
      : this.measured[k] & 1
        ? -equation.values[k]
        : equation.values[k];
  }

  /** Takes in the present sum, if its β is above the last. */
  private mixIn(): boolean {
    const { equation, vertex } = this.round;
    let [beta, terms] = [0, 0];
    for (let p = 0; p < equation.count; p++) {
      const g = this.coefficient(equation.index[p]);
      const term = g === 0 ? 0 : g * vertex.bound(this.measured[equation.index[p]]);
      beta -= term;
      terms += Math.abs(term);
    }
    this.round.work += 20 * equation.count;
    beta -= CUT_ROUNDING * terms;
    if (!(beta > this.beta + TIGHT * (1 + beta) && terms < Infinity)) return false;
    for (let p = 0; p < equation.count; p++) {
      const k = equation.index[p];
      const g = this.coefficient(k);
      if (g <= 0 || vertex.lower[k] === vertex.upper[k]) continue;
      this.onAmount[k] = Math.max(this.onAmount[k], g);
      this.onSwitch.add(k, beta - this.beta);
    }
    [this.beta, this.terms] = [beta, Math.max(this.terms, terms)];
    return true;
  }

  /** Whether variable k adds less to the left side by its switch than by itself. */
  private isInS(k: number): boolean {
    const { vertex } = this.round;
    const z = this.switches[k];
    if (z === NONE) return false;
    const byAmount = this.onAmount[k] * vertex.aboveBound(this.measured[k]);
    return this.onSwitch.values[k] * vertex.aboveBound(z) <= byAmount + TIGHT;
  }

  private term(k: number): number {
    const { vertex } = this.round;
    if (this.isInS(k)) return this.onSwitch.values[k] * vertex.aboveBound(this.switches[k]);
    return this.onAmount[k] * vertex.aboveBound(this.measured[k]);
  }

  private leftSide(): number {
    const { index, count } = this.onSwitch;
    let sum = 0;
    for (let p = 0; p < count; p++) sum += this.term(index[p]);
    return sum;
  }

  /** Writes the cut, negated so that it is an upper bound, and returns its side. */
  private writeCut(): number {
    const { cut, onSwitch } = this;
    const { vertex } = this.round;
    let side = -this.beta;
    cut.clear();
    for (let p = 0; p < onSwitch.count; p++) {
      const k = onSwitch.index[p];
      const isInS = this.isInS(k);
      const s = isInS ? this.switches[k] : this.measured[k];
      const a = isInS ? onSwitch.values[k] : this.onAmount[k];
      side -= a * vertex.bound(s);
      const j = columnOf(s);
      if (j < vertex.n) cut.add(j, s & 1 ? a : -a);
      else cut.addRow(vertex.rows[j - vertex.n], s & 1 ? a : -a);
    }
    this.round.work += 10 * cut.count;
    return side;
  }

  private nextRow(direction: Direction): Cancellation | undefined {
    const { equation, vertex } = this.round;
    let [best, largest] = [undefined as Cancellation | undefined, TIGHT];
    for (let p = 0; p < equation.count; p++) {
      const j = equation.index[p];
      if (j >= vertex.n || vertex.value[j] === vertex.lower[j]) continue;
      const size =
        direction === "upstream"
          ? this.term(j)
          : -this.coefficient(j) * vertex.aboveBound(this.measured[j]);
      const found = size > largest && rowToCancel(this.round, j, { shortest: 3, mayBeSlack: true });
      if (found) [best, largest] = [found, size];
    }
    return best;
  }
}

/** A signed integer variable that is above its bound whenever s is above its own, or NONE. */
function switchOf(vertex: Vertex, s: number): number {
  const k = columnOf(s);
  const byInteger = k < vertex.n ? vertex.variableBound[negated(s)] : undefined;
  if (byInteger) {
    const { integer, slope, constant } = byInteger;
    const sign = s & 1 ? -1 : 1;
    const z = sign * slope > 0 ? plus(integer) : minus(integer);
    const whenOff = sign * constant + Math.abs(slope) * vertex.bound(z);
    if (whenOff <= vertex.bound(s) && whenOff > -Infinity) return z;
  }
  return k < vertex.n && vertex.isRounded[k] && vertex.bound(s) > -Infinity ? s : NONE;
}
