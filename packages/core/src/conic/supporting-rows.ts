// The dual of a cone or of a quadratic row stands for a half-space that holds that constraint's whole
// set. Put in the constraints' places, these half-spaces make a linear relaxation, and the duals
// prove an optimum, or infeasibility, exactly if they prove it there. So the checks of linear
// problems serve. Each half-space is made valid here, whatever the dual: an error in that shows in
// the checks, and cannot pass for a proof.
import type { Cone, Vector } from "../problem.js";
import { RowBuilder } from "../row-builder.js";
import { dot, maxAbs, multiply, transpose, type SparseMatrix } from "../sparse-matrix.js";
import { Tolerance } from "../tolerances.js";
import { ValidProblem, type ValidQuadraticRow } from "../valid-problem.js";
import { headSize } from "./cone-excess.js";
import { rowShapes, type RowShape } from "./row-shape.js";

/** Duals with the signs of a minimization. */
export interface ConicDuals {
  rows: Vector;
  cones: readonly Vector[];
  quadratic: readonly Vector[];
}

/** The relaxation, whose rows are the given ones and then one for each cone, and its rows' duals. */
export interface Support {
  problem: ValidProblem;
  rowDual: Float64Array;
}

/** A row that is not convex has no such half-space. It keeps its tangent for an optimum, else nothing. */
export function supportingRows(
  given: ValidProblem,
  duals: ConicDuals,
  claim: "optimal" | "infeasible",
): Support {
  const { n, m, cones = [], quadraticRows = [] } = given;
  const rowLower = new Float64Array(m + cones.length);
  const rowUpper = new Float64Array(m + cones.length).fill(Infinity);
  const rowDual = new Float64Array(m + cones.length);
  rowLower.set(given.rowLower);
  rowUpper.set(given.rowUpper);
  rowDual.set(duals.rows);

  const [byRows, rows, shapes] = [transpose(given.A), new RowBuilder(), rowShapes(given)];
  const placeOf = new Map(quadraticRows.map(({ row }, k) => [row, k]));
  const addQuadratic = (i: number, k: number): void => {
    const [quadratic, shape, w] = [quadraticRows[k], shapes[k], duals.quadratic[k]];
    const isConvex = typeof shape !== "string";
    [rowLower[i], rowUpper[i]] = [-Infinity, Infinity];
    if (isConvex && shape.head.length > 0) {
      const { normal, least } = coneRowSupport(quadratic, shape, rowDual[i], w);
      const size = (rowDual[i] = addUnitRow(rows, quadratic.columns, normal));
      rowLower[i] = least / (size || 1);
    } else if (rowDual[i] !== 0 && (isConvex || claim === "optimal")) {
      const point = Float64Array.from(w, (v) => v / rowDual[i]);
      const { shift, error } = addTangent(rows, byRows, quadratic, point, claim === "infeasible");
      if (!isConvex || shape.side < 0) rowLower[i] = given.rowLower[i] + shift - error;
      if (!isConvex || shape.side > 0) rowUpper[i] = given.rowUpper[i] + shift + error;
    }
  };
  for (let i = 0; i < m; i++) {
    const k = placeOf.get(i);
    if (k !== undefined) addQuadratic(i, k);
    else rows.addColumnOf(byRows, i);
    rows.endRow();
  }
  cones.forEach((cone, k) => {
    rowDual[m + k] = addUnitRow(rows, cone.columns, intoCone(cone, duals.cones[k]));
    rows.endRow();
  });
  const linear = { quadraticRows: undefined, cones: undefined, A: rows.matrix(n) };
  return { problem: new ValidProblem({ ...given, ...linear, rowLower, rowUpper }), rowDual };
}

/** The dual vector of a quadratic row that has its tangent at x: `dual` times y, or times Fy. */
export function gradientDual(
  { columns, Q }: ValidQuadraticRow,
  dual: number,
  x: Vector,
): Float64Array {
  const w = Float64Array.from(columns, (j) => dual * x[j]);
  if (!("factor" in Q)) return w;
  const image = new Float64Array(Q.factor.rows);
  multiply(Q.factor, w, image);
  return image;
}

/** Adds the entries over the size of the largest, and returns that size. */
function addUnitRow(rows: RowBuilder, columns: readonly number[], entries: Vector): number {
  const size = maxAbs(entries);
  if (size !== 0) columns.forEach((j, k) => rows.add(j, entries[k] / size));
  return size;
}

/** z with its tail shortened to fit. Both cones are their own duals, so then z'y ≥ 0 on the cone. */
function intoCone(cone: Cone, z: Vector): number[] {
  const head = headSize(cone);
  const inside = cone.columns.map((_, k) => (k < head ? Math.max(0, z[k]) : z[k]));
  const room = head === 1 ? inside[0] : Math.sqrt(2 * inside[0] * inside[1]);
  let squares = 0;
  for (let k = head; k < z.length; k++) squares += z[k] ** 2;
  if (squares > room ** 2)
    for (let k = head; k < z.length; k++) inside[k] *= room / Math.sqrt(squares);
  return inside;
}

/**
 * Adds the gradient a + Qp of the row at the point p, and returns ½ p'Qp, by which its bounds move.
 * For a factor, `point` is Fp. In a certificate, an entry that cancels counts as zero. `error` is what
 * those entries are worth near p, with the rounding of the shift: far from the origin, much.
 */
function addTangent(
  rows: RowBuilder,
  byRows: SparseMatrix,
  { row, columns, Q }: ValidQuadraticRow,
  point: Float64Array,
  isCertificate: boolean,
): { shift: number; error: number } {
  const isFactor = "factor" in Q;
  const { colStart, rowIndex, values } = isFactor ? Q.factor : Q;
  rows.addColumnOf(byRows, row);
  let twice = isFactor ? dot(point, point) : 0;
  let dropped = 0;
  columns.forEach((j, k) => {
    const linear = rows.entry(j);
    let [sum, terms, squares] = [0, Math.abs(linear), 0];
    for (let p = colStart[k]; p < colStart[k + 1]; p++) {
      sum += values[p] * point[rowIndex[p]];
      terms += Math.abs(values[p] * point[rowIndex[p]]);
      squares += values[p] ** 2;
    }
    if (!isFactor) twice += sum * point[k];
    const left = Math.abs(linear + sum);
    const cancels = isCertificate && left > 0 && left <= Tolerance.sharpCancellation * terms;
    // Of p itself a factor shows only the rough size.
    if (cancels) dropped += left * (isFactor ? terms / squares : Math.abs(point[k]));
    rows.add(j, cancels ? -linear : sum);
  });
  const error = isCertificate ? dropped + Tolerance.rounding * Math.abs(twice) : 0;
  return { shift: twice / 2, error };
}

/**
 * For the cone ½ y'My + |b| ≤ 0: if (v, μ) lies in ½ v'Mv + |b|μ² ≤ 0, with the signs of the head,
 * then −v'My ≥ 2|b|μ. Here v = −side · w and μ = −side · dual, with the tail shortened to fit.
 */
function coneRowSupport(
  quadratic: ValidQuadraticRow,
  { side, bound, head, signs, alpha }: RowShape,
  dual: number,
  w: Vector,
): { normal: Float64Array; least: number } {
  const { colStart, rowIndex, values } = quadratic.Q as SparseMatrix;
  const v = Float64Array.from(w, (entry) => -side * entry);
  head.forEach((k, at) => (v[k] = signs[at] * Math.max(0, signs[at] * v[k])));
  const normal = v.map((_, k) => {
    let sum = 0;
    for (let p = colStart[k]; p < colStart[k + 1]; p++) sum -= side * values[p] * v[rowIndex[p]];
    return sum;
  });
  const room = head.length * alpha * Math.abs(v[head[0]] * v[head[head.length - 1]]);
  const squares = v.reduce(
    (sum, entry, k) => (head.includes(k) ? sum : sum - entry * normal[k]),
    -2 * bound * dual ** 2,
  );
  const fit = squares > room ? Math.sqrt(room / squares) : 1;
  return {
    normal: normal.map((entry, k) => (head.includes(k) ? entry : fit * entry)),
    least: 2 * bound * side * dual * fit,
  };
}
