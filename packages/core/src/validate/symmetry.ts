// Makes H exactly symmetric: one triangle is mirrored, and two that agree to rounding are averaged.
import { QpError } from "../error.js";
import { allocateMatrix, transpose, type SparseMatrix } from "../sparse-matrix.js";
import { Tolerance } from "../tolerances.js";

/** Whether all the entries off the diagonal lie on one side of it. */
export function shapeOf({ cols, colStart, rowIndex }: SparseMatrix): "triangle" | "whole" {
  let above = false;
  let below = false;
  for (let j = 0; j < cols; j++) {
    if (colStart[j] === colStart[j + 1]) continue;
    above ||= rowIndex[colStart[j]] < j;
    below ||= rowIndex[colStart[j + 1] - 1] > j;
  }
  return above && below ? "whole" : "triangle";
}

function diagonalRoots({ cols, colStart, rowIndex, values }: SparseMatrix): Float64Array {
  const roots = new Float64Array(cols);
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if (rowIndex[p] === j) roots[j] = Math.sqrt(Math.abs(values[p]));
    }
  }
  return roots;
}

/** For a matrix and its transpose, whose columns start alike if their lists of rows are alike. */
function equals(T: SparseMatrix, H: SparseMatrix): boolean {
  for (let p = 0; p < T.values.length; p++) {
    if (T.rowIndex[p] !== H.rowIndex[p] || T.values[p] !== H.values[p]) return false;
  }
  return true;
}

/** Merges each sorted column of the square H with the same column of H'. */
export function symmetrize(H: SparseMatrix, shape: "triangle" | "whole", name = "H"): SparseMatrix {
  const size = H.cols;
  const T = transpose(H);
  if (equals(T, H)) return T;
  const roots = diagonalRoots(H);
  const S = allocateMatrix(size, size, 2 * H.colStart[size]);
  let count = 0;
  for (let j = 0; j < size; j++) {
    let p = H.colStart[j];
    let q = T.colStart[j];
    while (p < H.colStart[j + 1] || q < T.colStart[j + 1]) {
      const rowInH = p < H.colStart[j + 1] ? H.rowIndex[p] : size;
      const rowInT = q < T.colStart[j + 1] ? T.rowIndex[q] : size;
      const i = Math.min(rowInH, rowInT);
      const hij = rowInH === i ? H.values[p++] : 0;
      const hji = rowInT === i ? T.values[q++] : 0;
      let value = hij || hji;
      if (shape === "whole" && hij !== hji) {
        const scale = Math.max(Math.abs(hij), Math.abs(hji), roots[i] * roots[j]);
        if (Math.abs(hij - hji) > Tolerance.symmetry * scale) {
          const message = `${name} is not symmetric: ${name}[${i}][${j}] is ${hij}, but ${name}[${j}][${i}] is ${hji}.`;
          throw new QpError("not-symmetric", message, { field: name, index: i });
        }
        value = hij / 2 + hji / 2;
      }
      if (value === 0) continue;
      S.rowIndex[count] = i;
      S.values[count++] = value;
    }
    S.colStart[j + 1] = count;
  }
  return { ...S, rowIndex: S.rowIndex.slice(0, count), values: S.values.slice(0, count) };
}
