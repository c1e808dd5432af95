// The sparsity pattern of a matrix, in SVG. A large matrix is drawn on a coarser grid, where a
// cell is filled if any of its entries is nonzero, so that the picture's size is bounded.
import type { SparseMatrix } from "@qp/core";
import { counted, grouped } from "../text/numbers.js";
import { markup, type Markup } from "./markup.js";

const MOST_CELLS = 240;
const WIDTH = 480;
const HEIGHT = 320;
const LARGEST_CELL = 24;
/** A very flat or very tall matrix is stretched to at least this many pixels. */
const LEAST_SIDE = 60;

export function patternFigure(title: string, matrix: SparseMatrix): Markup {
  const { rows, cols, colStart, rowIndex } = matrix;
  const scale = Math.min(LARGEST_CELL, WIDTH / cols, HEIGHT / rows);
  const pixels = (count: number): number =>
    Math.round(Math.max(count * scale, Math.min(LEAST_SIDE, count * LARGEST_CELL)));
  const [width, height] = [pixels(cols), pixels(rows)];
  const cells = (count: number, side: number): number =>
    count <= side ? count : Math.min(MOST_CELLS, Math.ceil(side / 2));
  const [across, down] = [cells(cols, width), cells(rows, height)];

  const filled = new Uint8Array(across * down);
  for (let j = 0; j < cols; j++) {
    const x = Math.floor((j * across) / cols);
    for (let p = colStart[j]; p < colStart[j + 1]; p++)
      filled[Math.floor((rowIndex[p] * down) / rows) * across + x] = 1;
  }
  const size = `${grouped(rows)} × ${grouped(cols)}, ${counted(colStart[cols], "nonzero")}`;
  return markup`<figure>
    <figcaption>${title} <span class="note">${size}</span></figcaption>
    <svg class="pattern" width="${width}" height="${height}" viewBox="0 0 ${across} ${down}" preserveAspectRatio="none" role="img" aria-label="The nonzeros of ${title}"><path d="${strokes(filled, across)}"/></svg>
    </figure>`;
}

/** A horizontal stroke for each run of filled cells. */
function strokes(filled: Uint8Array, across: number): string {
  let path = "";
  for (let y = 0; y * across < filled.length; y++) {
    const row = filled.subarray(y * across, (y + 1) * across);
    for (let x = 0; x < across; x++) {
      if (!row[x]) continue;
      const start = x;
      while (row[x]) x++;
      path += `M${start} ${y}.5h${x - start}`;
    }
  }
  return path;
}
