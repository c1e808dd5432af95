// What the equations with one or two variables say of them: each is a constant, or a multiple of
// another plus a constant. A cone that is written in those others needs fewer rows in the relaxation.
import { transpose, type ValidProblem } from "@qp/core/internal";
import { rowsOf } from "../separators/row.js";
import { composed, constantMember, plainMember, type Member } from "./affine-cone.js";

/** Each variable in terms of the one best kept: an integer, or else the one in most rows. */
export function aliasesOf(problem: ValidProblem): Member[] {
  const { n, A, lower, upper } = problem;
  const rows = rowsOf({ problem, rows: transpose(A) });
  const rank = Array.from(lower, (_, j) => A.colStart[j + 1] - A.colStart[j]);
  for (const j of problem.integer) rank[j] = A.rows + 1;

  const aliases = new Array<Member>(n);
  for (let j = 0; j < n; j++) if (lower[j] === upper[j]) aliases[j] = constantMember(lower[j]);
  const solved = (i: number, j: number): Member | undefined => {
    const { index, values, lower: side, upper: otherSide } = rows[i];
    if (side !== otherSide || index.length > 2) return undefined;
    const p = index.indexOf(j);
    if (index.length === 1) return constantMember(side / values[p]);
    const column = index[1 - p];
    const term = { column, scale: -values[1 - p] / values[p], shift: side / values[p] };
    return aliases[column] && composed(term, aliases[column]);
  };
  for (const j of [...rank.keys()].sort((a, b) => rank[b] - rank[a])) {
    const mayGo = rank[j] <= A.rows;
    for (let p = A.colStart[j]; mayGo && p < A.colStart[j + 1]; p++) {
      aliases[j] ??= solved(A.rowIndex[p], j) as Member;
    }
    aliases[j] ??= plainMember(j);
  }
  return aliases;
}
