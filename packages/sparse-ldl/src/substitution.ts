// The triangular solves with L. A small panel is taken a column at a time. A large one is a dense
// triangle and a dense rectangle, with the rectangle's part of the vector gathered or scattered.
import type { Panels } from "./panels.js";

/** The least panel that is worth calls of the kernels. */
const KERNEL_WIDTH = 4;
const KERNEL_ENTRIES = 80;

/** x ← L⁻¹x. */
export function forward({ first, structure, L, x, scratch, kernels }: Panels): void {
  const { rowStart, rows, panelStart } = structure;
  for (let s = 0, supernodes = first.length - 1; s < supernodes; s++) {
    const width = first[s + 1] - first[s];
    const end = rowStart[s + 1];
    const height = end - rowStart[s];
    if (width < KERNEL_WIDTH || width * height < KERNEL_ENTRIES) {
      for (let k = 0, shift = panelStart[s] - rowStart[s]; k < width; k++, shift += height) {
        const xj = x[first[s] + k];
        for (let p = rowStart[s] + k + 1; p < end; p++) x[rows[p]] -= L[(shift + p) | 0] * xj;
      }
      continue;
    }
    const panel = L.address + 8 * panelStart[s];
    const own = x.address + 8 * first[s];
    const below = rowStart[s] + width;
    kernels.solveUpperTransposed(width, panel, height, own);
    kernels.clear(height - width, scratch.address);
    kernels.addRows(width, height - width, 1, panel + 8 * width, height, own, scratch.address);
    for (let p = below; p < end; p++) x[rows[p]] -= scratch[p - below];
  }
}

/** x ← L⁻ᵀx. */
export function backward({ first, structure, L, x, scratch, kernels }: Panels): void {
  const { rowStart, rows, panelStart } = structure;
  for (let s = first.length - 2; s >= 0; s--) {
    const width = first[s + 1] - first[s];
    const end = rowStart[s + 1];
    const height = end - rowStart[s];
    if (width < KERNEL_WIDTH || width * height < KERNEL_ENTRIES) {
      for (let k = width - 1, shift = panelStart[s + 1] - end; k >= 0; k--, shift -= height) {
        let sum = 0;
        for (let p = rowStart[s] + k + 1; p < end; p++) sum += L[(shift + p) | 0] * x[rows[p]];
        x[first[s] + k] -= sum;
      }
      continue;
    }
    const panel = L.address + 8 * panelStart[s];
    const own = x.address + 8 * first[s];
    for (let k = width; k < height; k++) scratch[k] = x[rows[rowStart[s] + k]];
    kernels.multiply(
      width,
      height - width,
      panel + 8 * width,
      height,
      scratch.address + 8 * width,
      scratch.address,
    );
    kernels.axpy(width, -1, scratch.address, own);
    kernels.solveUpper(width, panel, height, own);
  }
}
