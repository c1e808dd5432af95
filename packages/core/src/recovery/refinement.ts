// Iterative refinement of a convex problem's solution (x, y), after Gleixner, Steffy and Wolter.
// With x' = x + d/Δ, the problem in d has the same matrices:
//
//   minimize Δ(c + Hx − A'y)'d + ½d'Hd   subject to   Δ(sides − Ax) ∋ Ad,   Δ(bounds − x) ∋ d,
//
// where y is kept only on equations, so that the term in it is a constant. The residuals are found
// in compensated arithmetic. Large sides cancel there, and the magnification Δ lifts the errors of
// x above a method's tolerances, so any method solves for d more finely than it did for x.
import { CompensatedSum } from "../compensated.js";
import type { Answer } from "../conclude.js";
import type { Hessian } from "../hessian.js";
import { isInterruption } from "../messages.js";
import { nearestPowerOfTwo } from "../power-of-two.js";
import { State, type Result, type Start } from "../result.js";
import { dataRounding, Tolerance } from "../tolerances.js";
import { ValidProblem } from "../valid-problem.js";
import { PrimalPoint } from "../verify/primal.js";

/** The problem in d. Its own solution is not refined in turn. */
export class CorrectionProblem extends ValidProblem {}

/**
 * For rows that agree only nearly: each side is moved out by its rounding error, or each that x
 * violates is moved to x. Either way y is forgotten, since such rows inflate it.
 */
export type Widening = "none" | "by rounding" | "to x";

type Solution = Pick<Result, "x" | "rowDual" | "columnState" | "rowState">;

export class Correction {
  readonly problem: CorrectionProblem;
  readonly start: Start;
  /** Δ, a power of two. */
  readonly magnification: number;
  private readonly x: Float64Array;
  private readonly y: Float64Array;

  constructor(
    private readonly original: ValidProblem,
    hessian: Hessian,
    solution: Solution,
    mostMagnified: number,
    widening: Widening,
  ) {
    const { n, lower, upper, rowLower, rowUpper } = original;
    const x = (this.x = solution.x.map((xj, j) => Math.max(lower[j], Math.min(xj, upper[j]))));
    this.y = solution.rowDual.map(
      (y, i) => (widening === "none" && rowLower[i] === rowUpper[i] && y) || 0,
    );
    const point = new PrimalPoint(original, x);
    let error = 1 / mostMagnified;
    for (let k = n; k < n + original.m; k++) {
      error = Math.max(error, point.excess(k) / (point.largestEntry(k) || 1));
    }
    const scale = (this.magnification = nearestPowerOfTwo(1 / Math.min(1, error)));

    const shiftedLower = rowLower.map((side, i) => -scale * point.minus(n + i, side));
    const shiftedUpper = rowUpper.map((side, i) => -scale * point.minus(n + i, side));
    for (let i = 0; widening !== "none" && i < original.m; i++) {
      const shift =
        widening === "to x" ? Math.max(shiftedLower[i], Math.min(0, shiftedUpper[i])) : 0;
      const rounding = dataRounding(point.terms[i], Tolerance.feasibility);
      const margin = widening === "to x" ? 0 : (scale * rounding) / 2;
      shiftedLower[i] -= shift + margin;
      shiftedUpper[i] -= shift - margin;
    }
    this.problem = new CorrectionProblem({
      ...original,
      c: this.reducedGradient(hessian).map((entry) => scale * entry),
      offset: 0,
      lower: lower.map((bound, j) => scale * (bound - x[j])),
      upper: upper.map((bound, j) => scale * (bound - x[j])),
      rowLower: shiftedLower,
      rowUpper: shiftedUpper,
    });
    this.start = {
      x: new Float64Array(n),
      columnState: solution.columnState.map(withoutViolation),
      rowState: solution.rowState.map(withoutViolation),
    };
  }

  /** The answer to the original problem that the correction problem's result gives. */
  apply(result: Result): Answer {
    const { original, magnification } = this;
    const { status, columnState } = result;
    const x = this.x.map((xj, j) => {
      if (result.x[j] === this.problem.lower[j]) return original.lower[j];
      if (result.x[j] === this.problem.upper[j]) return original.upper[j];
      return xj + result.x[j] / magnification;
    });
    return {
      ...result,
      // The correction problem is held to a finer standard than its result needs to meet.
      status: result.certificate || isInterruption(status) ? status : "optimal",
      message: undefined,
      x,
      columnDual: result.columnDual.map((z) => z / magnification),
      rowDual: result.rowDual.map((y, i) => this.y[i] + y / magnification),
      columnState: columnState.map(withoutViolation),
      rowState: result.rowState.map((state, i) => {
        const isHeld = state === State.AtLower || state === State.AtUpper;
        return isHeld && original.rowLower[i] === original.rowUpper[i]
          ? State.Equality
          : withoutViolation(state);
      }),
    };
  }

  /** c + Hx − A'y. */
  private reducedGradient(hessian: Hessian): Float64Array {
    const { x, y } = this;
    const { c, A, H } = this.original;
    const matrix = H && "values" in H ? H : undefined;
    const Hx = new Float64Array(c.length);
    if (!matrix) hessian.multiply(x, Hx);
    const sum = new CompensatedSum();
    return c.map((cost, j) => {
      sum.reset(cost).add(Hx[j]);
      if (matrix && j < matrix.cols) sum.addColumnProduct(matrix, j, x, 1);
      return sum.addColumnProduct(A, j, y, -1).value;
    });
  }
}

function withoutViolation(state: number): number {
  return state === State.BelowLower || state === State.AboveUpper ? State.Inactive : state;
}
