// Cuts of the reformulation-linearization technique (RLT): the slack of a row times that of a bound is
// not negative, and the residual of an equality times any variable is zero.
import { columnOf, minus, plus } from "@qp/propagation/internal";
import { activityOf, type Row } from "../separators/row.js";
import { opposite, type ProductCuts } from "./product-cut.js";

/** A violation counts from this fraction of the range of the product's largest term. */
const SIGNIFICANT = 1e-3;
const CUTS_PER_VARIABLE = 5;

/** (side − a'x)·sign ≥ 0, times the bound factor of s. */
interface Candidate {
  row: Row;
  sign: number;
  s: number;
  violation: number;
}

export class RltSeparator {
  /** For the variable in hand, xⱼ, and each xₖ: the most and the least that the cut can take for xₖxⱼ. */
  private readonly most: Float64Array;
  private readonly least: Float64Array;
  private readonly knownFor: Int32Array;
  private stamp = 0;
  /** The place among the lifted variables at which the last round ran out of work. */
  private next = 0;

  constructor(
    private readonly cuts: ProductCuts,
    private readonly rows: readonly Row[],
  ) {
    const { n } = cuts.lifting.given;
    [this.most, this.least] = [new Float64Array(n), new Float64Array(n)];
    this.knownFor = new Int32Array(n);
  }

  separate(mostWork: number): void {
    const { cuts, rows } = this;
    const { variables } = cuts.lifting;
    const activities = rows.map((row) => activityOf(row, cuts.point));
    const end = cuts.work + mostWork;
    for (let k = 0; k < variables.length && cuts.work < end; k++) {
      const j = variables[this.next++ % variables.length];
      if (cuts.width(j) === 0) continue;
      this.stamp++;
      const candidates: Candidate[] = [];
      for (const i of this.rowsNear(j)) this.examine(rows[i], activities[i], j, candidates);
      candidates.sort((a, b) => b.violation - a.violation);
      for (const candidate of candidates.slice(0, CUTS_PER_VARIABLE)) this.build(candidate);
    }
  }

  /** The rows with a variable whose product with xⱼ has a column. */
  private rowsNear(j: number): Set<number> {
    const { given, partners } = this.cuts.lifting;
    const { colStart, rowIndex } = given.A;
    const near = new Set<number>();
    for (const k of partners[j].keys()) {
      for (let p = colStart[k]; p < colStart[k + 1]; p++) near.add(rowIndex[p]);
      this.cuts.work += 5 * (colStart[k + 1] - colStart[k]);
    }
    return near;
  }

  private examine(row: Row, activity: number, j: number, candidates: Candidate[]): void {
    const { cuts, most, least } = this;
    const { index, values } = row;
    let [high, low, size] = [0, 0, 0]; // xⱼ·a'x lies between low and high
    for (let p = 0; p < index.length; p++) {
      const [k, a] = [index[p], values[p]];
      if (this.knownFor[k] !== this.stamp) this.estimate(k, j);
      high += a * (a > 0 ? most[k] : least[k]);
      low += a * (a > 0 ? least[k] : most[k]);
      if (most[k] === least[k]) size = Math.max(size, Math.abs(a) * cuts.width(k));
    }
    cuts.work += 20 + 3 * index.length;
    let best: Candidate | undefined;
    for (let k = 0; k < 4; k++) {
      const [sign, direction] = [k & 2 ? -1 : 1, k & 1 ? -1 : 1];
      const [side, s] = [sign > 0 ? row.upper : row.lower, direction > 0 ? plus(j) : minus(j)];
      if (!Number.isFinite(side)) continue;
      const product = direction * (side * cuts.point[j] - (sign * direction > 0 ? low : high));
      const violation =
        (-sign * (product - cuts.bound[s] * (side - activity))) / (size * cuts.width(j));
      if (violation > (best?.violation ?? SIGNIFICANT)) best = { row, sign, s, violation };
    }
    if (best) candidates.push(best);
  }

  private estimate(k: number, j: number): void {
    const { cuts, most, least } = this;
    const { point, lifting } = cuts;
    this.knownFor[k] = this.stamp;
    const product = lifting.partners[j].get(k);
    const gap = (a: number): number => {
      const s = cuts.tighterSide(k, j, a);
      return cuts.slack(s) * cuts.slack(opposite(s, j, a));
    };
    if (product) most[k] = least[k] = point[product.column];
    else {
      most[k] = point[k] * point[j] + gap(1);
      least[k] = k === j && lifting.isBinary[j] ? most[k] : point[k] * point[j] - gap(-1);
    }
    cuts.work += 15;
  }

  private build({ row: { index, values, lower, upper }, sign, s }: Candidate): void {
    const { cuts } = this;
    const [j, direction] = [columnOf(s), s & 1 ? -1 : 1];
    const side = sign > 0 ? upper : lower;
    const bound = lower === upper ? 0 : cuts.use(s);
    cuts.addLinear(j, sign * direction * side);
    cuts.addConstant(-sign * side * bound);
    for (let p = 0; p < index.length; p++) {
      cuts.addProduct(index[p], j, -sign * direction * values[p]);
      cuts.addLinear(index[p], sign * values[p] * bound);
    }
    cuts.finish();
  }
}
