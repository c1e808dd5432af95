// The way back from the cone form: the dual of a quadratic row, from that of its cone. A cone's dual
// z adds F'z on its tail to the gradient, and the row's vector w must add the same as Qw.
import { addMultiple, headSize, Tolerance, type ValidProblem } from "@qp/core/internal";
import type { ConeForm, ConvertedRow } from "./cone-form.js";
import type { Duals } from "./standard-form.js";

/** The caller's duals, with the signs of a minimization. */
export interface CallersDuals extends Duals {
  quadratic: Float64Array[];
}

/** x is a point of the cone form, and is absent for a certificate. */
export function callersDuals(
  given: ValidProblem,
  form: ConeForm,
  duals: Duals,
  x?: Float64Array,
): CallersDuals {
  const { cones = [] } = form.problem;
  const rows = duals.rows.slice(0, given.m);
  const quadratic = (given.quadraticRows ?? []).map(({ row, Q }, k) => {
    const converted = form.converted[k];
    if (!converted) return new Float64Array(("factor" in Q ? Q.factor : Q).rows);
    const { kind, shape, shift, cone, rank, root } = converted;
    const { side, head, signs, alpha } = shape;
    const z = duals.cones[cone];
    const { type, columns } = cones[cone];
    const first = headSize({ type });
    const multiple = kind === "cone" ? side / Math.sqrt(alpha) : side;
    const tail = z.slice(first, first + rank).map((entry) => multiple * entry);
    if (kind === "ball") rows[row] = (-side * z[0]) / Math.sqrt(2 * shape.bound);
    if (shift) addMultiple(tail, -rows[row], shift);
    const w = root ? root.solve(tail) : tail;
    head.forEach((place, at) => (w[place] = (-side * signs[at] * z[head.length - 1 - at]) / alpha));
    if (kind === "cone")
      rows[row] = -side * coneRowDual(converted, z, x && columns.slice(0, first).map((j) => x[j]));
    return w;
  });
  return { rows, cones: duals.cones.slice(0, given.cones?.length ?? 0), quadratic };
}

/** The μ for which z is μ times the row's gradient. At the tip there is no gradient, and μ is 0. */
function coneRowDual({ shape }: ConvertedRow, z: Float64Array, head: number[] | undefined): number {
  const { bound, alpha } = shape;
  if (bound < 0) return -z[z.length - 1] / Math.sqrt(-2 * bound * alpha);
  const length = head?.reduce((sum, value) => sum + value, 0) ?? 0;
  if (!head || length <= Tolerance.feasibility) return 0;
  return head.reduce((sum, _, at) => sum + z[at], 0) / (alpha * length);
}
