// Feasible problems with an indefinite H, and a search for directions that refute a second-order
// claim. Their optima are not known, so a claim stands unless it is refuted.
import type { Result } from "@qp/core";
import { dot, drawBounds, drawRows, type Case, type Dice } from "./generate.js";
import type { Variant } from "./transform.js";

/** With the variables unscaled, a constraint of length 1 is active within this distance. */
const ACTIVE = 1e-7;
/** Beside the largest entry of H: curvature that is surely negative, and that is no more than zero. */
const NEGATIVE = -1e-6;
const FLAT = 1e-12;
/** A dual holds its constraint when it is this fraction of the largest entry of c or H. */
const STRONG = 1e-6;
const FACES_TRIED = 12;

/** Many zeros in c and H make stationary points that are degenerate. */
export function generateNonconvex(dice: Dice): Case {
  const n = dice.between(2, dice.pick([5, 15, 60]));
  const point = dice.vector(n, 2, dice.pick([0, 0.7]));
  const A = drawRows(dice, dice.between(0, n), n);
  const density = dice.pick([0.1, 0.4, 1]);
  const half = point.map(() => dice.vector(n, 3, density));
  const H = half.map((row, i) => row.map((value, j) => (j <= i ? value : half[j][i])));
  const lift = dice.pick([0, 0, 6]);
  H.forEach((row, j) => (row[j] += lift));
  const j = dice.between(0, n - 1);
  H[j][j] = -dice.between(1, 3);
  const open = dice.pick([0, 0, 0.3]);
  const columns = point.map((value) => drawBounds(dice, value, open));
  const rows = A.map((row) => drawBounds(dice, dot(row, point), 0.45));
  return {
    sense: "minimize",
    c: dice.vector(n, 9, dice.pick([0, 0.3, 1])),
    offset: 0,
    H,
    A,
    rowLower: rows.map(([lower]) => lower),
    rowUpper: rows.map(([, upper]) => upper),
    lower: columns.map(([lower]) => lower),
    upper: columns.map(([, upper]) => upper),
    integer: [],
  };
}

/** A bound that is reached: a feasible direction d has inward'd ≥ 0. */
interface Wall {
  inward: number[];
  strong: boolean;
}

const unitVector = (n: number, j: number): number[] =>
  Array.from({ length: n }, (_, k) => +(k === j));

/** u += alpha · v. */
function add(u: number[], alpha: number, v: number[]): number[] {
  for (let k = 0; k < u.length && alpha !== 0; k++) u[k] += alpha * v[k];
  return u;
}

/** An orthonormal basis of the directions that are orthogonal to the given ones, of length 1. */
function complement(normals: number[][], n: number): number[][] {
  const basis: number[][] = [];
  const extend = (given: number[]): boolean => {
    const v = [...basis, ...basis].reduce((rest, q) => add(rest, -dot(q, rest), q), [...given]);
    const length = Math.hypot(...v);
    if (length > 1e-8) basis.push(v.map((value) => value / length));
    return length > 1e-8;
  };
  const rank = normals.filter(extend).length;
  for (let j = 0; j < n; j++) extend(unitVector(n, j));
  return basis.slice(rank);
}

/** A d in the span of an orthonormal basis with d'Hd ≤ most · d'd, by making the basis conjugate. */
function curvingAtMost(H: number[][], basis: number[][], most: number): number[] | undefined {
  const done: [d: number[], image: number[]][] = [];
  for (const z of basis) {
    const d = done.reduce(
      (rest, [e, image]) => add(rest, -dot(rest, image) / dot(e, image), e),
      [...z],
    );
    const image = H.map((row, j) => dot(row, d) - most * d[j]);
    if (dot(d, image) <= 0) return d.map((value) => value / Math.hypot(...d));
    done.push([d, image]);
  }
  return undefined;
}

function wallsAt(problem: Case, scales: number[], result: Result, gradientSize: number): Wall[] {
  const { A, lower, upper, rowLower, rowUpper } = problem;
  const normals = [...scales.map((_, j) => unitVector(scales.length, j)), ...A];
  const values = [...result.x, ...result.rowActivity];
  const duals = [...result.columnDual, ...result.rowDual];
  const bounds = [
    [...lower, ...rowLower],
    [...upper, ...rowUpper],
  ];
  return normals.flatMap((given, k) => {
    const normal = given.map((value, j) => value / scales[j]);
    const length = Math.hypot(...normal);
    const strong =
      bounds[0][k] === bounds[1][k] || Math.abs(duals[k]) * length > STRONG * gradientSize;
    return [1, -1]
      .filter((_, side) => Math.abs(values[k] - bounds[side][k]) < ACTIVE * length)
      .map((sign) => ({ inward: normal.map((value) => (sign * value) / length), strong }));
  });
}

/**
 * What refutes a `dead-point`: negative curvature along all the walls. A `local-optimum` is also
 * refuted by a feasible direction without positive curvature that leaves only walls with no dual.
 */
export function secondOrderFault(
  { problem, columnScales }: Variant,
  result: Result,
  dice: Dice,
): string | undefined {
  const scales = columnScales ?? problem.c.map(() => 1);
  const sign = problem.sense === "maximize" ? -1 : 1;
  const H = (problem.H ?? []).map((row, i) =>
    row.map((value, j) => (sign * value) / (scales[i] * scales[j])),
  );
  const size = Math.max(...H.map((row) => Math.max(...row.map(Math.abs))));
  const gradientSize = Math.max(size, ...problem.c.map((c, j) => Math.abs(c / scales[j])));
  const walls = wallsAt(problem, scales, result, gradientSize);
  const along = (held: Wall[], most: number): number[] | undefined =>
    curvingAtMost(
      H,
      complement(
        held.map(({ inward }) => inward),
        H.length,
      ),
      most * size,
    );

  if (along(walls, NEGATIVE)) return "The objective curves down along all the active constraints.";
  for (let face = 0; face < FACES_TRIED && result.status === "local-optimum"; face++) {
    const d = along(
      walls.filter(({ strong }) => strong || dice.chance(1 - face / FACES_TRIED)),
      FLAT,
    );
    if (d && [1, -1].some((way) => walls.every(({ inward }) => way * dot(inward, d) > -1e-12))) {
      return "The objective does not rise along a feasible direction.";
    }
  }
  return undefined;
}
