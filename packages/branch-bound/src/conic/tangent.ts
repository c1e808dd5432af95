// The half-space that touches a cone and cuts off a point. With ℓ a linear function that is at most the
// length of the tail y, and as large as can be at the point,
//   ‖y‖ ≤ t        gives   ℓ ≤ t,
//   ‖y‖² ≤ 2uv     gives   r·ℓ ≤ ½r²·u + v   for any r > 0, as a geometric mean is at most the arithmetic.
// Each still holds if ℓ loses a term, or if the head, which is never negative, gets larger factors.
// So rounding errors and tiny coefficients are dealt with on the safe side, and need no bounds.
import { Tolerance } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import type { Row } from "../separators/row.js";
import {
  cutOf,
  lengthOf,
  valueOf,
  type AffineCone,
  type Member,
  type Term,
} from "./affine-cone.js";
import { polymatroidTerms } from "./polymatroid.js";

/** No factor of a member is below this fraction of the largest. */
const LEAST_FACTOR = 1e-9;
/** The slope r is within this factor of the nearest tangent's, unless u is a constant. */
const STEEPEST = 30;

/** Undefined if x misses the cone by no more than this share of the length of its tail. */
export function tangentAt(cone: AffineCone, x: Float64Array, excess: number): Row | undefined {
  const { type, head, tail, isBinary } = cone;
  const polymatroid = isBinary ? polymatroidTerms(tail, x) : undefined;
  const length =
    polymatroid?.reduce((sum, [factor, y]) => sum + factor * valueOf(y, x), 0) ?? lengthOf(tail, x);
  const u = Math.max(0, valueOf(head[0], x));
  const v = type === "rotated" ? Math.max(0, valueOf(head[1], x)) : u / 2;
  if (!((1 - excess) * length > Math.sqrt(2 * u * v))) return undefined;

  const r = type === "rotated" ? slopeAt(length, u, v, head[0]) : 1;
  const onHead = type === "rotated" ? [(r * r) / 2, 1] : [1];
  const least = LEAST_FACTOR * Math.max(r, ...onHead);
  const terms = head.map((member, k): Term => {
    const factor = member.column === NONE ? onHead[k] : Math.max(onHead[k], least);
    return [-factor * (1 + Tolerance.rounding), member];
  });
  for (const [factor, y] of polymatroid ?? tail.map((y): Term => [valueOf(y, x) / length, y])) {
    if (y.column === NONE || r * Math.abs(factor) >= least) terms.push([r * factor, y]);
  }
  return cutOf(terms);
}

/**
 * The r of the tangent where v has risen to meet the cone, which is exact for this y and u. As u
 * nears 0 that grows without limit, and is held near the r of the tangent closest to the point.
 */
function slopeAt(length: number, u: number, v: number, first: Member): number {
  if (first.column === NONE && u > 0) return length / u;
  const radius = Math.hypot(Math.SQRT2 * length, u - v);
  const nearest = u > v ? (2 * length) / (radius + u - v) : (radius + v - u) / length;
  return Math.min(length / u, STEEPEST * nearest);
}
