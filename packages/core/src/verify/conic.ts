// What `verify` checks of quadratic rows and cones beyond feasibility: their duals, by way of the
// linear relaxation that those define, and whether a ray stays within them.
import { coneExcess, headSize, tailNorm } from "../conic/cone-excess.js";
import { rowShapes } from "../conic/row-shape.js";
import { gradientDual, supportingRows, type Support } from "../conic/supporting-rows.js";
import { QpError } from "../error.js";
import type { Vector } from "../problem.js";
import type { Certificate } from "../result.js";
import { maxAbs, multiply } from "../sparse-matrix.js";
import { Tolerance } from "../tolerances.js";
import { coneLabel, constraintLabel, ValidProblem } from "../valid-problem.js";
import type { ValidQuadraticRow } from "../valid-problem.js";
import { requireVector } from "../validate/vectors.js";
import { uncancelled } from "./certificates.js";
import { PrimalPoint } from "./primal.js";
import type { Claim } from "./verify.js";

/** The point in the relaxation of the claim's duals, and the duals of its rows and bounds. */
export function linearClaim(
  { problem, x }: PrimalPoint,
  claim: Claim,
): { point: PrimalPoint; rowDual: Vector; columnDual: Float64Array } {
  const { sign, cones = [] } = problem;
  const signed = (v: Vector): Vector => (sign > 0 ? v : Array.from(v, (entry) => -entry));
  const columnDual = Float64Array.from(claim.columnDual);
  const given = claim.coneDual && readCones(problem, claim.coneDual, "result.coneDual");
  const coneDual = cones.map(({ columns }, k) => {
    // Without their own duals, the cones take all of their members'.
    const z = given?.[k] ?? columns.map((j) => columnDual[j]);
    columns.forEach((j, p) => (columnDual[j] -= z[p]));
    return signed(z);
  });
  const quadratic = readQuadratic(
    problem,
    claim.quadraticDual,
    "result.quadraticDual",
    claim.rowDual,
    x,
  );
  const duals = { rows: signed(claim.rowDual), cones: coneDual, quadratic: quadratic.map(signed) };
  const support = supportingRows(withIntegersAt(problem, x), duals, "optimal");
  return {
    point: new PrimalPoint(support.problem, x),
    rowDual: signed(support.rowDual),
    columnDual,
  };
}

/** The duals are those of this problem, and in it the head of a row may have another sign. */
function withIntegersAt(problem: ValidProblem, x: Vector): ValidProblem {
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  for (const j of problem.integer) lower[j] = upper[j] = Math.round(x[j]);
  return new ValidProblem({ ...problem, lower, upper });
}

/** The relaxation that a Farkas certificate defines, and the multipliers of its rows. */
export function linearFarkas(
  problem: ValidProblem,
  { rowMultiplier: rows, coneMultiplier, quadraticMultiplier }: Certificate & { type: "farkas" },
  x: Vector,
): Support {
  const cones = coneMultiplier
    ? readCones(problem, coneMultiplier, "certificate.coneMultiplier")
    : (problem.cones ?? []).map(({ columns }) => columns.map(() => 0));
  const quadratic = readQuadratic(
    problem,
    quadraticMultiplier,
    "certificate.quadraticMultiplier",
    rows,
    x,
  );
  return supportingRows(problem, { rows, cones, quadratic }, "infeasible");
}

/** Why a move along d must leave a cone or a quadratic row, if it must. Linear parts are not judged. */
export function conicRayFault(problem: ValidProblem, d: Vector): string | undefined {
  const { n, cones = [], quadraticRows = [] } = problem;
  const cone = cones.findIndex(
    (one) =>
      one.columns.slice(0, headSize(one)).some((j) => d[j] < 0) ||
      coneExcess(one, d, () => false) > Tolerance.cancellation * tailNorm(one, d),
  );
  if (cone >= 0) return `The ray leaves ${coneLabel(problem, cone)}.`;

  const shapes = rowShapes(problem);
  const left = quadraticRows.find(({ columns, Q }, k) => {
    const [shape, y] = [shapes[k], columns.map((j) => d[j])];
    if (typeof shape !== "string" && shape.bound === Infinity) return false;
    if (typeof shape === "string" || shape.head.length === 0 || "factor" in Q)
      return maxAbs(uncancelled("factor" in Q ? Q.factor : Q, y)) > Tolerance.cancellation;
    const Qy = new Float64Array(y.length);
    multiply(Q, y, Qy);
    const curvature = y.reduce((sum, entry, p) => sum + shape.side * entry * Qy[p], 0);
    return curvature > Tolerance.cancellation * Math.abs(y[shape.head[0]] * Qy[shape.head[0]]);
  });
  return left && `The ray leaves the quadratic ${constraintLabel(problem, n + left.row)}.`;
}

function readCones(
  { cones = [] }: ValidProblem,
  given: readonly Vector[],
  field: string,
): Vector[] {
  return readVectors(
    given,
    field,
    cones.map(({ columns }) => columns.length),
  );
}

/** Without its own dual, a quadratic row has its tangent at x. */
function readQuadratic(
  { quadraticRows = [] }: ValidProblem,
  given: readonly Vector[] | undefined,
  field: string,
  rowDual: Vector,
  x: Vector,
): Vector[] {
  const length = ({ Q }: ValidQuadraticRow): number => ("factor" in Q ? Q.factor : Q).rows;
  if (given) return readVectors(given, field, quadraticRows.map(length));
  return quadraticRows.map((one) => gradientDual(one, rowDual[one.row], x));
}

function readVectors(given: readonly Vector[], field: string, lengths: number[]): Vector[] {
  if (!Array.isArray(given) || given.length !== lengths.length) {
    const message = `${field} must be an array of ${lengths.length} vectors.`;
    throw new QpError("wrong-length", message, { field });
  }
  return lengths.map((length, k) => requireVector(given[k], `${field}[${k}]`, length));
}

/** The message of `numerical-error`. Only one method takes cones, and rounding is seldom the cause. */
const NO_PROOF =
  "Found neither a proven optimum nor a proof that there is none. The constraints may leave no room strictly inside the cones and quadratic rows, or the best value may not be attained; loosen a limit slightly, or bound the variables.";

/** These are handed to `judge`, so that a solver which refuses cones need not carry them. */
export const CONIC_CHECKS = { linearClaim, linearFarkas, conicRayFault, NO_PROOF };
export type ConicChecks = typeof CONIC_CHECKS;
