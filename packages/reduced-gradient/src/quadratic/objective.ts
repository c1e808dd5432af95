// The scaled objective cost'x + ½x'Hx, its gradient, and products with H along directions.
import { Hessian, maxAbs, Tolerance, type ValidProblem } from "@qp/core/internal";
import { resized, scaledDiagonal, type Direction, type Tableau } from "@qp/simplex/internal";
import { scaledProduct, type Product } from "./scaled-product.js";

/** The rounding error of an entry of a direction p, beside the largest. */
const DIRECTION_NOISE = 1e-11;

export class QuadraticObjective {
  /** cost + Hx, by variable. */
  gradient: Float64Array;
  /** Hp, from the last `curvatureAlong`. */
  product: Float64Array;
  /** The size below which the last curvature cannot be told from zero. */
  noise = NaN;
  /** H has not been tested for convexity, as its entries are unknown. */
  readonly isOperator: boolean;

  private readonly matrix: Product | undefined;
  private readonly diagonal: Float64Array;
  private readonly argument: Float64Array;
  /** The largest diagonal; for an operator, the largest ‖Hp‖ / ‖p‖ seen. */
  private norm: number;
  /** The work of one product with H. */
  private readonly work: number;
  private terms = new Float64Array(0);

  constructor(
    problem: ValidProblem,
    private readonly tableau: Tableau,
    public hessian: Hessian,
  ) {
    const { H } = problem;
    const { form } = tableau;
    this.gradient = form.arena.doubles(form.n + form.m);
    this.product = form.arena.doubles(form.n + form.m);
    this.argument = new Float64Array(hessian.size);
    this.isOperator = H !== undefined && "multiply" in H;
    this.matrix = H && "values" in H ? scaledProduct(H, form) : undefined;
    this.diagonal = scaledDiagonal(problem, form.unit).map((h) => h / Math.abs(form.costUnit));
    this.norm = maxAbs(this.diagonal);
    const entries = this.matrix?.work ?? (H && "factor" in H ? 2 * H.factor.values.length : 0);
    this.work = entries + 4 * hessian.size;
    tableau.progress.work += this.work;
  }

  /** Follows a change in the number of rows, or in that of the columns beyond H. */
  resize(): void {
    const { length } = this.tableau.point.x;
    this.gradient = resized(this.gradient, length);
    this.product = resized(this.product, length);
  }

  computeGradient(x: Float64Array): void {
    const { gradient, argument } = this;
    for (let j = 0; j < argument.length; j++) argument[j] = x[j];
    this.multiply();
    gradient.set(this.tableau.form.cost);
    this.advance(1);
  }

  /** The objective at the x to which the gradient belongs. */
  valueAt(x: Float64Array): number {
    const { gradient } = this;
    const { n, cost } = this.tableau.form;
    let sum = 0;
    for (let j = 0; j < n; j++) sum += (cost[j] + gradient[j]) * x[j];
    return sum / 2;
  }

  /**
   * The safe bound, offset included, from the tangent at x and the basis's duals. The gradient must
   * have been computed at x. The size of its terms is bounded through |Hᵢⱼ| ≤ √(HᵢᵢHⱼⱼ).
   */
  lowerBound(): number {
    const { gradient, diagonal } = this;
    const { form, point, costs, bound } = this.tableau;
    const { n, cost } = form;
    const terms = (this.terms = resized(this.terms, n).fill(0));
    let [curvature, size] = [0, 0];
    for (let j = 0; j < this.argument.length; j++) {
      terms[j] = Math.sqrt(this.isOperator ? this.norm : diagonal[j]);
      size += terms[j] * Math.abs(point.x[j]);
      curvature += (gradient[j] - cost[j]) * point.x[j];
    }
    for (let j = 0; j < n; j++) terms[j] = Math.abs(cost[j]) + terms[j] * size;
    const tangent = { c: gradient, offset: form.offset - curvature / 2, terms };
    return bound.compute(tangent, costs.solveForPi(gradient));
  }

  /** p'Hp. Leaves Hp in `product`. */
  curvatureAlong(direction: Direction): number {
    const { argument, diagonal, product } = this;
    const { variable, rate, count } = direction;
    let [terms, squares, largest] = [0, 0, 0];
    argument.fill(0);
    for (let p = 0; p < count; p++) {
      const k = variable[p];
      largest = Math.max(largest, Math.abs(rate[p]));
      if (k >= argument.length) continue;
      argument[k] = rate[p];
      terms += diagonal[k] * rate[p] * rate[p];
      squares += rate[p] * rate[p];
    }
    if (squares > 0) this.multiply();
    else product.fill(0, 0, argument.length);
    if (this.isOperator && squares > 0) {
      this.norm = Math.max(this.norm, maxAbs(product) / Math.sqrt(squares));
      terms = this.norm * squares;
    }
    this.noise = Tolerance.rounding * terms + this.norm * (DIRECTION_NOISE * largest) ** 2;
    return direction.dot(product);
  }

  /** Follows a step along the last direction: gradient ← gradient + step · Hp. */
  advance(step: number): void {
    const { gradient, product } = this;
    for (let j = 0; j < this.argument.length; j++) gradient[j] += step * product[j];
  }

  /** product ← H · argument. Overwrites the argument. */
  private multiply(): void {
    const { argument, product, matrix } = this;
    this.tableau.progress.work += this.work;
    if (matrix !== undefined) return matrix.multiply(argument, product);
    const { unit, costUnit } = this.tableau.form;
    for (let j = 0; j < argument.length; j++) argument[j] *= unit[j];
    this.hessian.multiply(argument, product);
    for (let j = 0; j < argument.length; j++) product[j] *= unit[j] / costUnit;
  }
}
