// How far a point lies outside a second-order cone. The head of a cone is y₀, or y₀ and y₁ if it is
// rotated, and the tail is the rest.
import type { Cone, Vector } from "../problem.js";

/** The number of members in the head of a cone. */
export function headSize({ type }: Pick<Cone, "type">): 1 | 2 {
  return type === "rotated" ? 2 : 1;
}

/** The length of the cone's tail at x. */
export function tailNorm(cone: Cone, x: Vector): number {
  const { columns } = cone;
  let squares = 0;
  for (let k = headSize(cone); k < columns.length; k++) squares += x[columns[k]] ** 2;
  return Math.sqrt(squares);
}

/**
 * The shortest move that brings x into the cone, of the tail or of one member of the head; 0 within
 * it. A member that may not rise is left as it is: else a huge y₀ would excuse any tail at y₁ = 0.
 */
export function coneExcess(
  cone: Cone,
  x: Vector,
  mayRise: (j: number) => boolean = () => true,
): number {
  const [first, second] = cone.columns;
  const norm = tailNorm(cone, x);
  if (cone.type === "quadratic") return Math.max(0, norm - x[first]);
  const [u, v] = [Math.max(0, x[first]), Math.max(0, x[second])];
  let move = norm - Math.sqrt(2 * u * v);
  if (v > 0 && mayRise(first)) move = Math.min(move, (norm * norm) / (2 * v) - u);
  if (u > 0 && mayRise(second)) move = Math.min(move, (norm * norm) / (2 * u) - v);
  return Math.max(0, move, -x[first], -x[second]);
}
