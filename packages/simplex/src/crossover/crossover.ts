// From an optimum of an LP that is no vertex, to a basis (Megiddo's method). The variables that are
// between their bounds make a first basis. Dual pushes then take the reduced costs of the basic
// variables to zero, and primal pushes take the nonbasic variables to bounds. Each push keeps x and
// the duals complementary, so the last basis is optimal but for the errors of the given solution.
import type { Result, SparseSettings, Start } from "@qp/core";
import { interruptionOf, type Budget, type Interruption } from "@qp/core/internal";
import type { ValidProblem } from "@qp/core/internal";
import { chooseBasis } from "../choose-basis.js";
import { WORKING_FRACTION } from "../parameters.js";
import { Side } from "../point.js";
import { Progress } from "../progress.js";
import { readStates, startAt } from "../states.js";
import { Tableau } from "../tableau.js";
import { pushDual, pushPrimal } from "./pushes.js";

type Solution = Pick<Result, "x" | "columnDual" | "rowDual">;

/** A start from which the simplex method has little or nothing left to do, or why there is none. */
export function crossover(
  problem: ValidProblem,
  solution: Solution,
  settings: SparseSettings,
  budget: Budget,
): Start | Interruption | "numerical-error" {
  const progress = new Progress(undefined);
  progress.begin(budget, Infinity);
  try {
    const tableau = new Tableau(problem, settings, progress);
    const { form, point, costs, parameters } = tableau;
    point.setTolerance(parameters.feasibilityTolerance);
    costs.setTolerance(WORKING_FRACTION * parameters.optimalityTolerance);
    partition(tableau, solution);
    chooseBasis(tableau, point.variablesFrom(Side.Held));
    if (!pushAll(tableau)) return "numerical-error";
    const x = solution.x.map((_, j) => point.x[j] * form.unit[j]);
    return { x, ...readStates(tableau) };
  } catch (error) {
    return interruptionOf(error);
  }
}

/**
 * Makes the solution exactly complementary. A variable goes to a bound if it is nearer to it than
 * its reduced cost is to zero. Any other is held where it is, and loses its reduced cost.
 */
function partition(tableau: Tableau, { x, columnDual, rowDual }: Solution): void {
  const { form, point, costs } = tableau;
  const { n, m, lower, upper, unit, costUnit } = form;
  startAt(tableau, x);
  for (let k = 0; k < n + m; k++) {
    const d = ((k < n ? columnDual[k] : rowDual[k - n]) * unit[k]) / costUnit;
    const tolerance = point.tolerance[k];
    let value = point.x[k];
    if (value - lower[k] <= Math.max(d, tolerance)) value = lower[k];
    else if (upper[k] - value <= Math.max(-d, tolerance)) value = upper[k];
    point.hold(k, value);
    const side = point.side[k];
    costs.d[k] = side === Side.Held || side * d < 0 ? 0 : d;
  }
  point.discardMoves();
}

/** False if the basis becomes singular beyond repair. */
function pushAll(tableau: Tableau): boolean {
  const { point, costs, progress } = tableau;
  const pushEach = (isDue: (k: number) => boolean, push: typeof pushDual): boolean => {
    for (let k = 0; k < point.x.length; k++) {
      if (!point.factorize()) return false;
      if (!isDue(k)) continue;
      const { work } = progress;
      push(tableau, k);
      progress.heed(progress.work - work);
    }
    return true;
  };
  const hasReducedCost = (k: number): boolean =>
    point.side[k] === Side.Basic && Math.abs(costs.d[k]) > costs.tolerance;
  const isOffBounds = (k: number): boolean =>
    point.side[k] === Side.Held || point.side[k] === Side.Superbasic;
  return pushEach(hasReducedCost, pushDual) && pushEach(isOffBounds, pushPrimal);
}
