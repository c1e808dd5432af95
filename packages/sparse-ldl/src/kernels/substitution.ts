// The triangular solves with L. Four columns of a panel share one pass over its rows.
import type { Doubles, Int, Ints, Real } from "@qp/core/internal";

/** x ← D⁻¹L⁻¹x. */
// prettier-ignore
export function forward(supernodes: Int, first: Ints, rowStart: Ints, rows: Ints, L: Doubles, D: Doubles, x: Doubles): void {
  // The pivot of column j is L[a], and its row is listed at position `top`.
  for (let s = 0, j = 0, panel = 0; s < supernodes; s++) {
    const limit = first[s + 1];
    const end = rowStart[s + 1];
    let top = rowStart[s];
    const height = end - top;
    let a = panel;
    panel += height * (limit - j);
    for (; j + 4 <= limit; j += 4, top += 4, a += 4 * height + 4) {
      const b = a + height, c = b + height, d = c + height;
      const x0 = x[j];
      const x1 = x[j + 1] - L[a + 1] * x0;
      const x2 = x[j + 2] - L[a + 2] * x0 - L[b + 2] * x1;
      const x3 = x[j + 3] - L[a + 3] * x0 - L[b + 3] * x1 - L[c + 3] * x2;
      for (let i = 4, count = end - top; i < count; i++) {
        x[rows[top + i]] -= L[a + i] * x0 + L[b + i] * x1 + (L[c + i] * x2 + L[d + i] * x3);
      }
      x[j] = x0 / D[j];
      x[j + 1] = x1 / D[j + 1];
      x[j + 2] = x2 / D[j + 2];
      x[j + 3] = x3 / D[j + 3];
    }
    for (; j < limit; j++, top++, a += height + 1) {
      const xj = x[j];
      for (let i = 1, count = end - top; i < count; i++) x[rows[top + i]] -= L[a + i] * xj;
      x[j] = xj / D[j];
    }
  }
}

/** x ← L⁻ᵀx. */
// prettier-ignore
export function backward(supernodes: Int, first: Ints, rowStart: Ints, rows: Ints, pivotPlace: Ints, L: Doubles, x: Doubles): void {
  for (let s = supernodes - 1; s >= 0; s--) {
    const begin = first[s];
    const height = rowStart[s + 1] - rowStart[s];
    let j = first[s + 1];
    while (j - begin >= 4) {
      j -= 4;
      const top = rowStart[s] + j - begin;
      const a = pivotPlace[j], b = a + height, c = b + height, d = c + height;
      let x0 = x[j], x1 = x[j + 1], x2 = x[j + 2], x3 = x[j + 3];
      for (let i = 4, count = height - (j - begin); i < count; i++) {
        const xi = x[rows[top + i]];
        x0 -= L[a + i] * xi;
        x1 -= L[b + i] * xi;
        x2 -= L[c + i] * xi;
        x3 -= L[d + i] * xi;
      }
      x2 -= L[c + 3] * x3;
      x1 -= L[b + 3] * x3 + L[b + 2] * x2;
      x[j] = x0 - (L[a + 3] * x3 + L[a + 2] * x2 + L[a + 1] * x1);
      x[j + 1] = x1;
      x[j + 2] = x2;
      x[j + 3] = x3;
    }
    while (j > begin) {
      j--;
      const top = rowStart[s] + j - begin;
      const a = pivotPlace[j];
      let sum: Real = 0;
      for (let i = 1, count = height - (j - begin); i < count; i++) sum += L[a + i] * x[rows[top + i]];
      x[j] -= sum;
    }
  }
}
