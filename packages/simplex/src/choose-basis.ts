// Picks a well-conditioned B from any number of candidate columns C, by an LU factorization of C'
// with small multipliers: its pivot rows are the basic variables, and slacks cover what they miss.
import { transpose } from "@qp/core/internal";
import { NONE } from "./basis.js";
import { Side } from "./point.js";
import type { Tableau } from "./tableau.js";

/** Chooses B among the candidates. Those that are left over become superbasic. */
export function chooseBasis(tableau: Tableau, candidates: Int32Array): void {
  const { form, basis, point, progress } = tableau;
  const factor = basis.selector;
  const unpivoted = factor.factorize(transpose(basis.matrix.gather(candidates)), progress.spend);
  basis.announce("repair", factor, candidates);

  for (const k of candidates) point.side[k] = Side.Basic;
  for (const { row } of unpivoted) if (row !== NONE) point.side[candidates[row]] = Side.Superbasic;
  for (const { column } of unpivoted) if (column !== NONE) point.side[form.n + column] = Side.Basic;
  // A slack that had a pivot in its own row cannot also be wanted for it, so there are m of them.
  basis.assign(point.variablesFrom(Side.Basic));
  basis.due = "repair";
}

/** The basis that costs nothing to choose. Columns that were basic are held where they are. */
export function takeSlackBasis({ form: { n, m }, basis, point: { side } }: Tableau): void {
  for (let j = 0; j < n; j++) if (side[j] === Side.Basic) side[j] = Side.Held;
  side.fill(Side.Basic, n);
  basis.assign(new Int32Array(m).map((_, i) => n + i));
  basis.due = "repair";
}
