// The solution and its duals, by name.
import type { Problem, Result } from "@qp/core";
import { printable } from "@qp/report/internal";
import { figure, table } from "../page.js";

/** To twelve decimals at most, which hides the rounding error in a zero. */
const shown = (value: number): string => figure(Number(value.toFixed(12)));

export function solutionTables({ names }: Problem, result: Result): HTMLElement[] {
  if (!result.feasible) return [];
  const { x, columnDual, rowActivity, rowDual } = result;
  const width = result.status === "optimal" || result.status === "local-optimum" ? 3 : 2;
  const cells = (name: string, value: number, dual: number): string[] =>
    [printable(name), shown(value), shown(dual)].slice(0, width);
  return [
    ...table(["Variable", "Value", "Reduced cost"].slice(0, width), x.length, (j) =>
      cells(names?.columns?.[j] ?? `x${j + 1}`, x[j], columnDual[j]),
    ),
    ...table(["Row", "Activity", "Dual"].slice(0, width), rowActivity.length, (i) =>
      cells(names?.rows?.[i] ?? `r${i + 1}`, rowActivity[i], rowDual[i]),
    ),
  ];
}
