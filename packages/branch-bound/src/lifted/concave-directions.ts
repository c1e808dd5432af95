// Keeps the convex part of an objective that has few negative eigenvalues on the null space of its equalities:
//
//   ½x'Hx = ½x'Px + ½ Σ λₖtₖ²,   with tₖ = vₖ'x, λₖ < 0 and P positive semidefinite.
//
// Each tₖ becomes a variable. Only their squares are then lifted, and only their ranges are split.
import type { SparseMatrix } from "@qp/core";
import { addMultiple, dot } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import { eigenpairs } from "../quadratic/eigen.js";
import { RowList } from "../row-list.js";
import type { SearchModel } from "../search-model.js";
import { activityOf, rowsOf, type Row } from "../separators/row.js";
import { blocksOf, nonconvexVariables } from "./lifting.js";

/** The limits on the order of H, and on the number of directions, in all and for each nonconvex variable. */
const LARGEST = 150;
const MOST_DIRECTIONS = 8;
const DIRECTIONS_PER_VARIABLE = 0.4;
/** An eigenvalue within this fraction of the largest is a rounded zero. */
const ZERO = 1e-13;
/** A variable's unit is at least this fraction of the largest, since rounding errors are divided by it. */
const LEAST_UNIT = 1e-4;
/** An equality is passed over if less than this share of it is independent of those before. */
const INDEPENDENT = 1e-2;

/** offset + c'y + ½y'Hy, in the variables of H divided by their sizes. */
interface DenseObjective {
  offset: number;
  c: Float64Array;
  H: Float64Array[];
}

/** normal'y = side, with a normal of length 1. */
interface Plane {
  normal: Float64Array;
  side: number;
}

/** Undefined if there are too many directions, or a variable of H has no finite range. */
export function withConcaveDirections(model: SearchModel): SearchModel | undefined {
  const { problem } = model;
  const { lower, upper } = problem;
  const H = problem.H as SparseMatrix;
  const variables = blocksOf(H)
    .flat()
    .sort((i, j) => i - j);
  if (variables.length > LARGEST || variables.length === H.values.length) return undefined;
  const place = new Int32Array(problem.n).fill(NONE);
  variables.forEach((j, k) => (place[j] = k));
  const sizes = Float64Array.from(variables, (j) => Math.max(-lower[j], upper[j]));
  if (sizes.includes(Infinity)) return undefined;
  const leastUnit = LEAST_UNIT * Math.max(...sizes) || 1;
  const unit = sizes.map((size) => Math.max(size, leastUnit));
  const scaled = (index: Int32Array, values: Float64Array, factor = 1): Float64Array => {
    const dense = new Float64Array(variables.length);
    index.forEach((j, p) => (dense[place[j]] = factor * values[p] * unit[place[j]]));
    return dense;
  };
  const objective: DenseObjective = {
    offset: problem.offset,
    c: unit.map((size, k) => size * problem.c[variables[k]]),
    H: variables.map((j, k) => {
      const [start, end] = [H.colStart[j], H.colStart[j + 1]];
      return scaled(H.rowIndex.subarray(start, end), H.values.subarray(start, end), unit[k]);
    }),
  };
  const largest = Math.max(...objective.H.map((row) => Math.sqrt(dot(row, row))));
  const equalities = rowsOf(model)
    .filter((row) => row.lower === row.upper && row.index.every((j) => place[j] !== NONE))
    .map((row) => ({ normal: scaled(row.index, row.values), side: row.lower }));
  for (const plane of orthonormalized(equalities)) restrict(objective, plane);

  const concave = eigenpairs(objective.H).filter(({ value }) => value < -ZERO * largest);
  const most = DIRECTIONS_PER_VARIABLE * nonconvexVariables(problem, H).length;
  if (concave.length > Math.min(MOST_DIRECTIONS, most)) return undefined;
  for (const { value, vector } of concave)
    objective.H.forEach((row, k) => addMultiple(row, -value * vector[k], vector));
  const directions = concave.map(({ value, vector }) => ({
    value,
    row: {
      index: Int32Array.from(variables),
      values: vector.map((v, k) => v / unit[k]),
      lower: 0,
      upper: 0,
    },
  }));
  return extended(model, objective, { place, unit, variables }, directions);
}

/** By Gram and Schmidt's method, applied twice. */
function orthonormalized(equalities: Plane[]): Plane[] {
  const planes: Plane[] = [];
  for (const { normal, side: given } of equalities) {
    const before = Math.sqrt(dot(normal, normal));
    let side = given;
    for (const plane of [...planes, ...planes]) {
      const along = dot(plane.normal, normal);
      addMultiple(normal, -along, plane.normal);
      side -= along * plane.side;
    }
    const length = Math.sqrt(dot(normal, normal));
    if (length > INDEPENDENT * before)
      planes.push({ normal: normal.map((v) => v / length), side: side / length });
  }
  return planes;
}

/** Replaces f(y) by f at the projection of y on the plane, which is y + (side − q'y)q. */
function restrict(objective: DenseObjective, { normal: q, side }: Plane): void {
  const { c, H } = objective;
  const Hq = Float64Array.from(H, (row) => dot(row, q));
  const curvature = dot(q, Hq);
  objective.offset += side * (dot(c, q) + (side * curvature) / 2);
  addMultiple(c, side, Hq);
  addMultiple(c, -dot(c, q), q);
  H.forEach((row, k) => {
    addMultiple(row, -q[k], Hq);
    addMultiple(row, curvature * q[k] - Hq[k], q);
  });
}

/** The model with the convex objective, and with a variable, a row and a square for each direction. */
function extended(
  model: SearchModel,
  convex: DenseObjective,
  { place, unit, variables }: { place: Int32Array; unit: Float64Array; variables: number[] },
  directions: { value: number; row: Row }[],
): SearchModel {
  const { n, c, lower, upper } = model.problem;
  const size = n + directions.length;
  const [rows, H] = [new RowList(size), new RowList(size)];
  for (const row of rowsOf(model)) rows.add(row);
  for (const k of place) {
    // One triangle serves for both, which rounding has made unequal.
    if (k !== NONE)
      variables.forEach((j, l) =>
        H.put(j, convex.H[Math.min(k, l)][Math.max(k, l)] / (unit[k] * unit[l])),
      );
    H.endRow();
  }
  directions.forEach(({ value, row }, k) => {
    row.index.forEach((j, p) => rows.put(j, row.values[p]));
    rows.put(n + k, -1);
    rows.endRow(0, 0);
    H.put(n + k, value);
    H.endRow();
  });
  // The rows tighten these bounds later.
  const reach = directions.map(({ row: { index, values } }) =>
    index.reduce((sum, j, p) => sum + 2 * Math.abs(values[p]) * Math.max(-lower[j], upper[j]), 0),
  );
  const followedBy = (given: Float64Array, multiple: number): Float64Array =>
    Float64Array.from([...given, ...reach.map((size) => multiple * size)]);
  const costs = c.map((cost, j) =>
    place[j] === NONE ? cost : convex.c[place[j]] / unit[place[j]],
  );
  return model.extendedTo(
    {
      ...rows.parts(),
      offset: convex.offset,
      c: followedBy(costs, 0),
      H: H.block().transposed,
      lower: followedBy(lower, -1),
      upper: followedBy(upper, 1),
    },
    (x) => directions.map(({ row }) => activityOf(row, x)),
  );
}
