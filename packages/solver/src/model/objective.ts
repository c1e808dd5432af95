// An objective as offset + c'x + ½x'Hx. A product w(u'x + α)(v'x + β) gives wαβ to the offset,
// w(βu + αv) to c and w(uv' + vu') to H; so H = U'V + V'U, with a row of U and of V for each product.
import type { SparseMatrix } from "@qp/core";
import { transpose } from "@qp/core/internal";
import { ColumnList } from "./column-list.js";
import type { Expansion, Node } from "./node.js";

/** H is its lower triangle, and is absent if there is no product. */
export function objectiveOf(
  node: Node,
  n: number,
): { offset: number; c: Float64Array; H?: SparseMatrix } {
  const whole = node.expand();
  const c = new Float64Array(n);
  const addToCosts = ({ indices, coefficients }: Expansion, scale: number): void =>
    indices.forEach((j, k) => (c[j] += scale * coefficients[k]));
  addToCosts(whole, 1);
  let offset = whole.constant;
  if (whole.products.length === 0) return { offset, c };

  const [U, V] = [new ColumnList(), new ColumnList()];
  for (const { weight, left, right } of whole.products) {
    const u = left.expand();
    const v = right === left ? u : right.expand();
    offset += weight * u.constant * v.constant;
    addToCosts(u, weight * v.constant);
    addToCosts(v, weight * u.constant);
    U.add(u.indices, u.coefficients, weight);
    V.add(v.indices, v.coefficients);
  }
  return { offset, c, H: symmetricProduct(U.matrix(n), V.matrix(n)) };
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
