// The continuous problem that is left when the integers are fixed. They are moved into the rows'
// bounds, so that no big-M coefficient is left to multiply a tolerance.
import {
  CompensatedSum,
  gradientDual,
  Hessian,
  PrimalPoint,
  ValidProblem,
  type ValidQuadraticRow,
} from "@qp/core/internal";
import { applyConditions } from "./omitted.js";
import type { SearchModel } from "./search-model.js";
import { RowList } from "./row-list.js";
import { solveApart, type Completion } from "./solve-apart.js";
import type { Subsolver } from "./subsolver.js";

/**
 * It has all the variables and rows; a row of integers alone is empty and free, and a cone or a
 * quadratic part of integers alone is gone. Undefined if one of those, or an integer's bound, is violated.
 */
export function continuousRemainder(
  { problem, rows, isInteger, omitted }: SearchModel,
  x: Float64Array,
  tolerance: number,
): ValidProblem | undefined {
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  for (const j of problem.integer) {
    if (x[j] < lower[j] - tolerance || x[j] > upper[j] + tolerance) return undefined;
    lower[j] = upper[j] = x[j];
  }
  if (!applyConditions(omitted.conditions, (j) => x[j], { lower, upper })) return undefined;
  const [list, fixed, point] = [
    new RowList(problem.n),
    new CompensatedSum(),
    new PrimalPoint(problem, x),
  ];
  const isSettled = (part: Curved): boolean => holdsOnly(part, isInteger);
  if (problem.cones?.some((cone, k) => isSettled(cone) && point.coneViolation(k) > tolerance))
    return undefined;
  const settled = new Map(problem.quadraticRows?.filter(isSettled).map((one) => [one.row, one]));
  const curved = new Map(
    problem.quadraticRows?.filter((one) => !isSettled(one)).map((one) => [one.row, one.columns]),
  );
  const { colStart, rowIndex, values } = rows;
  for (let i = 0; i < problem.m; i++) {
    let isOpen = curved.has(i);
    // An integer in the quadratic part keeps its linear term, without which the square is not complete.
    const kept = isOpen ? new Set(curved.get(i)) : undefined;
    const quadratic = settled.get(i);
    fixed.reset(quadratic ? quadraticPart(quadratic, x) : 0);
    for (let p = colStart[i]; p < colStart[i + 1]; p++) {
      const j = rowIndex[p];
      if (isInteger[j] && !kept?.has(j)) fixed.addProduct(values[p], x[j]);
      else list.put(j, values[p]);
      isOpen ||= !isInteger[j];
    }
    if (isOpen)
      list.endRow(0 - fixed.minus(problem.rowLower[i]), 0 - fixed.minus(problem.rowUpper[i]));
    else if (point.violation(problem.n + i) > tolerance) return undefined;
    else list.endRow();
  }
  const quadraticRows = problem.quadraticRows?.filter((one) => !isSettled(one));
  const cones = problem.cones?.filter((one) => !isSettled(one));
  const parts = { ...list.parts(), lower, upper, quadraticRows, cones };
  return new ValidProblem({ ...problem, ...parts, integer: [] });
}

type Curved = { columns: readonly number[] };

function holdsOnly({ columns }: Curved, isInteger: Uint8Array): boolean {
  return columns.every((j) => isInteger[j]);
}

/** ½y'Qy. */
function quadraticPart({ columns, Q }: ValidQuadraticRow, x: Float64Array): number {
  const [y, Qy] = [Float64Array.from(columns, (j) => x[j]), new Float64Array(columns.length)];
  new Hessian(Q).multiply(y, Qy);
  return y.reduce((sum, value, k) => sum + value * Qy[k], 0) / 2;
}

/** The duals of all the model's cones and quadratic rows, from those of the ones that the remainder kept. */
export function conicDuals(
  { problem: { cones, quadraticRows }, isInteger }: SearchModel,
  { x, rowDual, coneDual = [], quadraticDual = [] }: Completion,
): Pick<Completion, "coneDual" | "quadraticDual"> {
  let [cone, row] = [0, 0];
  return {
    coneDual: cones?.map((one) =>
      holdsOnly(one, isInteger) ? new Float64Array(one.columns.length) : coneDual[cone++],
    ),
    quadraticDual: quadraticRows?.map((one) =>
      holdsOnly(one, isInteger) ? gradientDual(one, rowDual[one.row], x) : quadraticDual[row++],
    ),
  };
}

/**
 * Solves `fixed`, which `continuousRemainder` made from x. An optimum must also pass the model's own
 * rows at `tolerance`, which the caller may have set below what a solver checks.
 */
export function complete(
  fixed: ValidProblem,
  x: Float64Array,
  { problem }: SearchModel,
  {
    subsolver,
    tolerance,
    essential,
  }: { subsolver: Subsolver; tolerance: number; essential: boolean },
): Completion {
  const result = solveApart(fixed, x, (part, start) =>
    subsolver.solve(part, { x: start }, essential),
  );
  if (result.status !== "optimal") return result;
  for (const j of problem.integer) result.x[j] = x[j];
  const point = new PrimalPoint(problem, result.x);
  const passes =
    point.activity.every((_, i) => point.violation(problem.n + i) <= tolerance) &&
    !problem.cones?.some((_, k) => point.coneViolation(k) > tolerance);
  return passes ? result : { ...result, status: "numerical-error" };
}
