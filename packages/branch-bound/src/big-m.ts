// Detects rows in which an integer's tolerance is worth a real amount of another variable.
import type { ValidProblem } from "@qp/core";

const BIG = 1e5;

export function hasBigM({
  A: { rows, colStart, rowIndex, values },
  integer,
}: ValidProblem): boolean {
  const smallest = new Float64Array(rows).fill(Infinity);
  for (let p = 0; p < values.length; p++) {
    smallest[rowIndex[p]] = Math.min(smallest[rowIndex[p]], Math.abs(values[p]));
  }
  for (const j of integer) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if (Math.abs(values[p]) >= BIG * smallest[rowIndex[p]]) return true;
    }
  }
  return false;
}
