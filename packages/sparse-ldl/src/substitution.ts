// The two triangular solves with a unit lower triangle L that is stored in panels.
import type { Structure } from "./analysis.js";

/** x ← L⁻¹x. */
export function forward(
  first: Int32Array,
  structure: Structure,
  L: Float64Array,
  x: Float64Array,
): void {
  const { rowStart, rows, panelStart } = structure;
  for (let s = 0, supernodes = first.length - 1; s < supernodes; s++) {
    const j = first[s];
    const width = first[s + 1] - j;
    const end = rowStart[s + 1];
    let p = rowStart[s] + 1;
    let a = panelStart[s] + width;
    if (width === 1) {
      for (const xj = x[j]; p < end; p++, a++) x[rows[p]] -= L[a] * xj;
      continue;
    }
    for (let r = 1; r < width; r++, p++, a += width) {
      let sum = 0;
      for (let k = 0; k < r; k++) sum += L[(a + k) | 0] * x[(j + k) | 0];
      x[j + r] -= sum;
    }
    for (; p + 1 < end; p += 2, a += 2 * width) {
      let sumA = 0;
      let sumB = 0;
      for (let k = 0, b = a + width; k < width; k++) {
        const xk = x[(j + k) | 0];
        sumA += L[(a + k) | 0] * xk;
        sumB += L[(b + k) | 0] * xk;
      }
      x[rows[p]] -= sumA;
      x[rows[p + 1]] -= sumB;
    }
    if (p < end) {
      let sum = 0;
      for (let k = 0; k < width; k++) sum += L[a + k] * x[j + k];
      x[rows[p]] -= sum;
    }
  }
}

/** x ← L⁻ᵀx. */
export function backward(
  first: Int32Array,
  structure: Structure,
  L: Float64Array,
  x: Float64Array,
): void {
  const { rowStart, rows, panelStart } = structure;
  for (let s = first.length - 2; s >= 0; s--) {
    const j = first[s];
    const width = first[s + 1] - j;
    const below = rowStart[s] + width;
    let p = rowStart[s + 1] - 1;
    let a = panelStart[s + 1] - width;
    if (width === 1) {
      let sum = 0;
      for (; p >= below; p--, a--) sum += L[a] * x[rows[p]];
      x[j] -= sum;
      continue;
    }
    for (; p > below; p -= 2, a -= 2 * width) {
      const xA = x[rows[p]];
      const xB = x[rows[p - 1]];
      for (let k = 0, b = a - width; k < width; k++) {
        x[(j + k) | 0] -= L[(a + k) | 0] * xA + L[(b + k) | 0] * xB;
      }
    }
    for (; p > rowStart[s]; p--, a -= width) {
      const xi = x[rows[p]];
      const count = Math.min(width, p - rowStart[s]);
      for (let k = 0; k < count; k++) x[(j + k) | 0] -= L[(a + k) | 0] * xi;
    }
  }
}
