// The one scaling that a cone allows besides a common factor. Two of its members span a plane in which
// it reads 2uv ≥ ‖rest‖², and (u/β, βv) does as well as (u, v). Where u is far larger than v, as for
// x² ≤ t at x = 1000, the method's coordinates (u ± v)/√2 lose v to rounding, unless β evens them out.
import type { Cone } from "@qp/core";

/** The map from members 0 and `partner` of a cone to the method's coordinates. */
export interface Balance {
  partner: number;
  /** By rows. */
  matrix: readonly [number, number, number, number];
}

/** A cone is left as it is while u and v are within this factor. */
const EVEN = 100;

const { SQRT1_2 } = Math;
const PLAIN: Record<Cone["type"], Balance> = {
  quadratic: { partner: -1, matrix: [1, 0, 0, 1] },
  rotated: { partner: 1, matrix: [SQRT1_2, SQRT1_2, SQRT1_2, -SQRT1_2] },
};

/** The balance that suits the point x, or with no point the plain one. */
export function balanceAt({ type, columns }: Cone, x?: Float64Array): Balance {
  if (!x || columns.length < 3) return PLAIN[type];
  const y = columns.map((j) => x[j]);
  let partner = 1;
  for (let p = 2; type === "quadratic" && p < y.length; p++) {
    if (Math.abs(y[p]) > Math.abs(y[partner])) partner = p;
  }
  const [u, v] = type === "rotated" ? y : [y[0] + y[partner], y[0] - y[partner]];
  // Below 1, where tolerances are absolute, a member's size does not matter.
  const ratio = (1 + Math.abs(u)) / (1 + Math.abs(v));
  if (!(Math.max(ratio, 1 / ratio) > EVEN)) return PLAIN[type];
  const [ofU, ofV] = [1 / Math.sqrt(ratio), Math.sqrt(ratio)];
  if (type === "rotated") {
    return { partner, matrix: [SQRT1_2 * ofU, SQRT1_2 * ofV, SQRT1_2 * ofU, -SQRT1_2 * ofV] };
  }
  const [sum, difference] = [(ofU + ofV) / 2, (ofU - ofV) / 2];
  return { partner, matrix: [sum, difference, difference, sum] };
}

/** Whether the point calls for another balance than the plain one. */
export function isUneven(cone: Cone, x: Float64Array): boolean {
  return balanceAt(cone, x) !== PLAIN[cone.type];
}

/** From the method's coordinates to the cone's members: by the inverse for a slack, or the transpose for a dual. */
export function undoBalance(
  { partner, matrix }: Balance,
  y: Float64Array,
  kind: "slack" | "dual",
): void {
  if (partner < 0) return;
  const [a, b, c, d] = matrix;
  const [first, second] = [y[0], y[partner]];
  const determinant = Math.sign(a * d - b * c);
  y[0] = kind === "dual" ? a * first + c * second : (d * first - b * second) / determinant;
  y[partner] = kind === "dual" ? b * first + d * second : (a * second - c * first) / determinant;
}
