// How far an iterate is from the optimality conditions
//   c + Hx − A'y = Σ sign·z  at each variable,     y = Σ sign·z  at each inequality row,
//   Ax = v  at each row,     sign·(v − bound) = t  and  t·z = 0  at each side.
import { multiplyTransposed, Tolerance } from "@qp/core/internal";
import type { Iterate, Sides } from "./iterate.js";
import type { ScaledProblem } from "./scaled-problem.js";

/** An objective smaller than this, in scaled units, has its gap judged absolutely. */
const SMALL_OBJECTIVE = 1e-6;

/** How many times the duals' objective must exceed any c'x in reach, and x'Hx, to suggest infeasibility. */
const DOMINANCE = 1e4;
/** A primal error below this suggests nothing. */
const FEASIBLE = 1e-9;

export class Residuals {
  /** By nodes; `rows` is zero at the variables. */
  readonly dual: Float64Array;
  readonly rows: Float64Array;
  /** By sides. */
  readonly sides: Float64Array;

  /** The largest residuals, and the largest entries of x, and of the gradient and y. */
  primalNorm = 0.5;
  dualNorm = 0.5;
  primalSize = 0.5;
  dualSize = 0.5;
  /** The mean of t·z. */
  mu = 0.5;
  /** What the residuals add to the gap, for each side. */
  drift = 0.5;
  objective = 0.5;
  /** An optimum's objective is no higher than this, to first order in the primal residuals. */
  ceiling = 0.5;
  /** A bound on the error in the objective, relative to it. */
  gap = 0.5;
  /** The part of that which is Σ t·z. */
  complementarityGap = 0.5;
  /** The duals are so large that the objective is lost beside them, as in a Farkas certificate. */
  suggestInfeasibility = false;

  private readonly image: Float64Array;

  constructor(
    private readonly problem: ScaledProblem,
    private readonly sideList: Sides,
  ) {
    this.dual = new Float64Array(problem.size);
    this.rows = new Float64Array(problem.size);
    this.sides = new Float64Array(sideList.count);
    this.image = new Float64Array(problem.size);
  }

  get primalError(): number {
    return this.primalNorm / (1 + this.primalSize);
  }

  get dualError(): number {
    return this.dualNorm / (1 + this.dualSize);
  }

  get error(): number {
    return Math.max(this.primalError, this.dualError, this.gap);
  }

  measure({ u, v, t, z }: Iterate): void {
    const { problem, dual, rows, sides, image } = this;
    const { n, size, c } = problem;
    const { count, node, sign, bound } = this.sideList;
    multiplyTransposed(problem.K, u, image);
    let [primalNorm, dualNorm, primalSize, dualSize] = [0, 0, 0, 0];
    let twiceObjective = 0;
    let linear = 0;
    let primalEffect = 0;
    let boundsTimesDuals = 0;
    let gradientSize = 0;
    for (let j = 0; j < n; j++) {
      dual[j] = c[j] + image[j];
      twiceObjective += u[j] * (c[j] + dual[j]);
      linear += u[j] * c[j];
      primalSize = Math.max(primalSize, Math.abs(u[j]));
      gradientSize = Math.max(gradientSize, Math.abs(c[j]));
      dualSize = Math.max(dualSize, Math.abs(c[j]), Math.abs(image[j]));
    }
    for (let k = n; k < size; k++) {
      dual[k] = problem.isEquation(k) ? 0 : -u[k];
      rows[k] = image[k] - v[k];
      twiceObjective -= u[k] * image[k];
      primalEffect -= u[k] * rows[k];
      if (problem.isEquation(k)) boundsTimesDuals -= u[k] * v[k];
      primalNorm = Math.max(primalNorm, Math.abs(rows[k]));
      dualSize = Math.max(dualSize, Math.abs(u[k]));
    }
    let products = 0;
    for (let s = 0; s < count; s++) {
      dual[node[s]] -= sign[s] * z[s];
      sides[s] = sign[s] * (v[node[s]] - bound[s]) - t[s];
      products += t[s] * z[s];
      boundsTimesDuals += sign[s] * bound[s] * z[s];
      primalEffect += z[s] * sides[s];
      primalNorm = Math.max(primalNorm, Math.abs(sides[s]) - Tolerance.rounding * t[s]);
    }
    let dualEffect = 0;
    for (let k = 0; k < size; k++) {
      dualNorm = Math.max(dualNorm, Math.abs(dual[k]));
      dualEffect += dual[k] * v[k];
    }

    this.primalNorm = primalNorm;
    this.dualNorm = dualNorm;
    this.primalSize = primalSize;
    this.dualSize = dualSize;
    this.mu = count > 0 ? products / count : 0;
    this.drift = (Math.abs(primalEffect) + Math.abs(dualEffect)) / Math.max(1, count);
    this.objective = twiceObjective / 2 + problem.constant;
    const scale = Math.max(
      Math.abs(this.objective),
      SMALL_OBJECTIVE * (1 + Math.abs(problem.constant)),
    );
    const doubt = Tolerance.optimality * scale + Tolerance.rounding * primalSize * dualSize;
    this.ceiling = this.objective + 2 * Math.abs(primalEffect) + doubt;
    this.complementarityGap = products / scale;
    this.gap = (products + Math.abs(primalEffect) + Math.abs(dualEffect)) / scale;
    const curvature = Math.abs(twiceObjective - 2 * linear); // x'Hx
    const reach = (1 + primalSize) * gradientSize + curvature;
    this.suggestInfeasibility = boundsTimesDuals > DOMINANCE * reach && this.primalError > FEASIBLE;
  }
}
