// An objective as offset + c'x + ½x'Hx. A product w(u'x + α)(v'x + β) gives wαβ to the offset,
// w(βu + αv) to c and w(uv' + vu') to H; so H = U'V + V'U, with a row of U and of V for each product.
import type { SparseMatrix } from "@qp/core";
import { transpose } from "@qp/core/internal";
import { ColumnList } from "./column-list.js";
import type { Terms } from "./linear-form.js";

/** linear + Σ weight·left·right. */
export interface QuadraticTerms {
  linear: Terms;
  products: { weight: number; left: Terms; right: Terms }[];
}

/** offset + c'x + ½x'Hx. H is its lower triangle, and is absent if there is no product. */
export interface Objective {
  offset: number;
  c: Float64Array;
  H?: SparseMatrix;
}

export function objectiveOf(terms: QuadraticTerms, n: number): Objective {
  const { products } = terms;
  return { ...affinePartOf(terms, n), ...(products.length > 0 && { H: hessianOf(products, n) }) };
}

export function affinePartOf({ linear, products }: QuadraticTerms, n: number): Objective {
  const c = new Float64Array(n);
  const addToCosts = ({ indices, coefficients }: Terms, scale: number): void =>
    indices.forEach((j, k) => (c[j] += scale * coefficients[k]));
  addToCosts(linear, 1);
  let offset = linear.constant;
  for (const { weight, left: u, right: v } of products) {
    offset += weight * u.constant * v.constant;
    addToCosts(u, weight * v.constant);
    addToCosts(v, weight * u.constant);
  }
  return { offset, c };
}

/** The lower triangle of H. */
export function hessianOf(products: QuadraticTerms["products"], n: number): SparseMatrix {
  const [U, V] = [new ColumnList(), new ColumnList()];
  for (const { weight, left: u, right: v } of products) {
    U.add(u.indices, u.coefficients, weight);
    V.add(v.indices, v.coefficients);
  }
  return symmetricProduct(U.matrix(n), V.matrix(n));
}

export function objectiveAt({ offset, c, H }: Objective, x: Float64Array): number {
  let value = c.reduce((total, cost, j) => total + cost * x[j], offset);
  for (let j = 0; H !== undefined && j < H.cols; j++) {
    for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++) {
      const i = H.rowIndex[p];
      value += (i === j ? 0.5 : 1) * H.values[p] * x[i] * x[j];
    }
  }
  return value;
}

/** The lower triangle of UV' + VU', a column at a time. */
function symmetricProduct(U: SparseMatrix, V: SparseMatrix): SparseMatrix {
  const n = U.rows;
  const pairs = [
    [transpose(U), V],
    [transpose(V), U],
  ];
  const H = new ColumnList();
  const column = new Float64Array(n);
  const lastSeen = new Int32Array(n).fill(-1);
  for (let j = 0; j < n; j++) {
    const pattern: number[] = [];
    for (const [first, second] of pairs) {
      for (let p = first.colStart[j]; p < first.colStart[j + 1]; p++) {
        const k = first.rowIndex[p];
        for (let q = second.colStart[k]; q < second.colStart[k + 1]; q++) {
          const i = second.rowIndex[q];
          if (i < j) continue;
          if (lastSeen[i] !== j) {
            lastSeen[i] = j;
            column[i] = 0;
            pattern.push(i);
          }
          column[i] += first.values[p] * second.values[q];
        }
      }
    }
    H.add(
      pattern,
      pattern.map((i) => column[i]),
    );
  }
  return H.matrix(n);
}
