// If all of a cone but its last head member v rests on one integer z, it says v ≥ f(z) for a convex f.
// The line through f at two neighbouring integers is then below f at all the others, and above every tangent
// in between.
import { NONE } from "@qp/propagation/internal";
import type { Row } from "../separators/row.js";
import {
  constantMember,
  cutOf,
  plainMember,
  valueOf,
  type AffineCone,
  type Member,
} from "./affine-cone.js";

/** The z of a cone, or NONE. */
export function soleInteger({ head, tail, isBinary }: AffineCone, isInteger: Uint8Array): number {
  const columns = new Set([...head.slice(0, -1), ...tail].map(({ column }) => column));
  columns.delete(NONE);
  const [z] = columns;
  return columns.size === 1 && isInteger[z] && !isBinary ? z : NONE;
}

/**
 * The secant around x. Undefined if x misses it by no more than this share, or if one of the two
 * integers leaves the cone no room.
 */
export function secantAt(
  cone: AffineCone,
  z: number,
  x: Float64Array,
  excess: number,
): Row | undefined {
  const floor = Math.floor(x[z]);
  const [left, right] = [leastHead(cone, floor), leastHead(cone, floor + 1)];
  const [v, slope] = [cone.head[cone.head.length - 1], right - left];
  if (!Number.isFinite(slope)) return undefined;
  if (!((1 - excess) * (left + slope * (x[z] - floor)) > valueOf(v, x))) return undefined;
  return cutOf([
    [slope, { ...plainMember(z), shift: -floor }],
    [1, constantMember(left)],
    [-1, v],
  ]);
}

/** f(z). */
function leastHead({ type, head, tail }: AffineCone, z: number): number {
  const at = ({ scale, shift }: Member): number => scale * z + shift;
  const squares = tail.reduce((sum, y) => sum + at(y) ** 2, 0);
  if (type === "quadratic") return Math.sqrt(squares);
  return at(head[0]) > 0 ? squares / (2 * at(head[0])) : Infinity;
}
