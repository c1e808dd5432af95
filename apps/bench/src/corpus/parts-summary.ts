// What each part of our search cost and achieved, summed over the problems of a run.
import type { SearchPart } from "@qp/core";
import { percent, sum, type Row } from "./table.js";

const COUNTS = ["calls", "bounds", "conflicts", "cuts", "solutions"] as const;

export interface PartTotal extends Record<(typeof COUNTS)[number], number> {
  /** The problems on which it ran. */
  problems: number;
  /** Its work as a fraction of all the parts' work, averaged over all the problems. */
  share: number;
}

/** By kind and name. Shares are averaged so that the longest searches do not rule them. */
export function partTotals(searches: readonly SearchPart[][]): Map<string, PartTotal> {
  const totals = new Map<string, PartTotal>();
  const zeros = { problems: 0, share: 0, calls: 0, bounds: 0, conflicts: 0, cuts: 0, solutions: 0 };
  for (const parts of searches) {
    const work = sum(parts.map((part) => part.work)) || 1;
    for (const part of parts) {
      const key = `${part.kind}: ${part.name}`;
      const total = totals.get(key) ?? { ...zeros };
      total.problems++;
      total.share += part.work / work / searches.length;
      for (const count of COUNTS) total[count] += part[count];
      totals.set(key, total);
    }
  }
  return totals;
}

export function partsSummary(rows: readonly Row[], solvers: readonly string[]): string[] {
  const cells = (name: string, figures: (string | number)[]): string =>
    name.padEnd(40) + figures.map((figure) => String(figure).padStart(11)).join("");
  return solvers.flatMap((solver, k) => {
    const searches = rows.map(({ measurements }) => measurements[k]?.parts);
    const totals = [...partTotals(searches.filter((parts) => parts !== undefined))];
    const lines = totals.map(([name, total]) =>
      cells(name, [total.problems, percent(total.share), ...COUNTS.map((count) => total[count])]),
    );
    const titles = cells(`parts of ${solver}`, ["problems", "work", ...COUNTS]);
    return lines.length > 0 ? ["", titles, ...lines.sort()] : [];
  });
}
