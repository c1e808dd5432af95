// The products of a constraint as ½y'Qy, where y is x at the columns that they use. A sum of squares
// Σ w(u'y)² is kept as the factor with rows √(2w)·u', which is sparser than Q and plainly convex.
import type { QuadraticRow } from "@qp/core";
import { transpose } from "@qp/core/internal";
import { ColumnList } from "./column-list.js";
import type { Terms } from "./linear-form.js";
import { affinePartOf, hessianOf, type QuadraticTerms } from "./objective.js";

/** The quadratic part of the products, and the linear terms that the constants of their factors leave. */
export function expandProducts(
  products: QuadraticTerms["products"],
): Omit<QuadraticRow, "row"> & { rest: Terms } {
  const columns = [
    ...new Set(products.flatMap(({ left, right }) => left.indices.concat(right.indices))),
  ];
  const placeOf = new Map(columns.map((j, place) => [j, place]));
  const localized = (terms: Terms): Terms => ({
    ...terms,
    indices: terms.indices.map((j) => placeOf.get(j) ?? 0),
  });
  const local = products.map(({ weight, left, right }) => ({
    weight,
    left: localized(left),
    right: localized(right),
  }));
  const terms = { linear: { constant: 0, indices: [], coefficients: [] }, products: local };
  const { offset, c } = affinePartOf(terms, columns.length);
  const rest = { constant: offset, indices: columns, coefficients: Array.from(c) };

  const isSquares = products.every(({ weight, left, right }) => weight >= 0 && left === right);
  // A diagonal Q is as sparse as its factor, and has no rounded square roots.
  const isDiagonal = products.every(({ left }) => left.indices.length <= 1);
  if (!isSquares || isDiagonal) return { columns, Q: hessianOf(local, columns.length), rest };
  const rows = new ColumnList();
  for (const { weight, left } of local)
    rows.add(left.indices, left.coefficients, Math.sqrt(2 * weight));
  return { columns, Q: { factor: transpose(rows.matrix(columns.length)) }, rest };
}
