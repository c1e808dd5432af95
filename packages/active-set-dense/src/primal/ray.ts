// Rays: directions p along which x stays feasible and the objective falls without end.
import type { Certificate } from "@qp/core";
import { Tolerance } from "@qp/core/internal";
import type { NullSpace } from "../null-space/null-space.js";
import { PIVOT_TOLERANCE } from "./ratio-test.js";

/** After a step this long, x itself is tried as a ray. */
export const RUNAWAY_DISTANCE = 1e9;

/** Whether the slope along p is clear of rounding error, and of the tolerance on a multiplier. */
export function isDownhill({ model, point, direction }: NullSpace, tolerance: number): boolean {
  const { c } = model;
  let terms = 0;
  for (let j = 0; j < model.n; j++) {
    terms += (Math.abs(c[j]) + Math.abs(point.gradient[j] - c[j])) * Math.abs(direction.rate[j]);
  }
  const noise = Tolerance.cancellation * terms + tolerance * direction.length;
  return model.dot(point.gradient, direction.rate) < -noise;
}

/**
 * A QP can be unbounded although every step ends at a constraint: x zigzags outwards in ever longer
 * steps. Seen from far enough out the bounds are all zero, and x is a ray. Sets p to x.
 */
export function isRunningAway(parts: NullSpace, tolerance: number): boolean {
  const { model, point, working, direction } = parts;
  direction.along(1 / Math.sqrt(model.dot(point.value, point.value)), point.value);
  const { rate } = direction;
  for (let k = 0; k < rate.length; k++) {
    if (isBounded(parts, k) && Math.abs(rate[k]) > PIVOT_TOLERANCE * model.norm[k]) return false;
  }
  const curvature = working.reduced.curvatureAlong(rate, direction.product);
  return curvature < 0 || (curvature === 0 && isDownhill(parts, tolerance));
}

/** p as a certificate, without the rounding errors that would run into a bound. */
export function rayAlong(parts: NullSpace): Certificate {
  const p = parts.direction.rate.slice(0, parts.model.n);
  return {
    type: "ray",
    direction: p.map((rate, j) => (isBounded(parts, j) ? 0 : rate * parts.model.scaleOf(j))),
  };
}

function isBounded({ model, direction }: NullSpace, k: number): boolean {
  return Number.isFinite(direction.rate[k] > 0 ? model.upper[k] : model.lower[k]);
}
