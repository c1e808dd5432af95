// The graph of a symmetric matrix: a node for each column, and an edge for each entry off the diagonal.
import type { SparseMatrix } from "@qp/core";

/** Node j's neighbours are `rowIndex` from `colStart[j]` up to `colStart[j + 1]`, and may include j. */
export type Graph = Pick<SparseMatrix, "cols" | "colStart" | "rowIndex">;

/** No node. */
export const NONE = -1;

/** A node with more than this many times √n neighbours is dense. */
const DENSE_DEGREE = 10;

/** The degree above which a node would slow every step of an ordering, and is put last. */
export function denseDegree({ cols }: Graph): number {
  return DENSE_DEGREE * Math.sqrt(cols);
}
