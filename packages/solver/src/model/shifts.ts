// Columns that take the constants out of a constraint's products. Multiplied out, (x − 10⁸)² ≤ 1 would
// lose its 1 to rounding. As s² ≤ 1 with s = x − 10⁸, it loses nothing.
import { Tolerance } from "@qp/core/internal";
import type { Terms } from "./linear-form.js";
import type { QuadraticTerms } from "./objective.js";

type Products = QuadraticTerms["products"];

/**
 * The same products, in which `columnFor(terms)` stands for those terms. `direction` is 1 if their sum
 * is bounded above. Neither way changes whether the sum is convex.
 */
export function withoutShifts(
  products: Products,
  direction: number,
  columnFor: (terms: Terms) => number,
): Products {
  const isConvexSquare = ({ weight, left, right }: Products[number]): boolean =>
    direction * weight >= 0 && left === right;
  if (!products.every(isConvexSquare)) return translated(products, direction, columnFor);
  return products.map((square) => {
    const { constant, indices } = square.left;
    if (constant === 0 || indices.length === 0) return square;
    const base = { constant: 0, indices: [columnFor(square.left)], coefficients: [1] };
    return { weight: square.weight, left: base, right: base };
  });
}

/**
 * Products may cancel in part, so here each shifted variable x gives way to one s = x − origin in all
 * of them. The head of a cone, whose product has the other sign, stays with its bounds.
 */
function translated(
  products: Products,
  direction: number,
  columnFor: (terms: Terms) => number,
): Products {
  const shifts = new Map<number, { column: number; origin: number }>();
  for (const { weight, left } of products) {
    const { constant, indices, coefficients } = left;
    const origin = -constant / coefficients[0];
    const isShifted = indices.length === 1 && origin !== 0 && Number.isFinite(origin);
    if (!isShifted || direction * weight <= 0 || shifts.has(indices[0])) continue;
    const column = columnFor({ constant: -origin, indices, coefficients: [1] });
    shifts.set(indices[0], { column, origin });
  }
  if (shifts.size === 0) return products;
  const translate = ({ constant, indices, coefficients }: Terms): Terms => {
    let size = Math.abs(constant);
    indices.forEach((j, k) => {
      const term = coefficients[k] * (shifts.get(j)?.origin ?? 0);
      constant += term;
      size += Math.abs(term);
    });
    return {
      constant: Math.abs(constant) <= Tolerance.rounding * size ? 0 : constant,
      indices: indices.map((j) => shifts.get(j)?.column ?? j),
      coefficients,
    };
  };
  return products.map(({ weight, left, right }) => ({
    weight,
    left: translate(left),
    right: translate(right),
  }));
}
