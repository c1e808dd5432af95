// The solution and its duals, by name.
import type { Problem, Result } from "@qp/core";
import { printable } from "@qp/report/internal";
import { element, figure } from "../page.js";

const MOST_ROWS = 500;

/** To twelve decimals at most, which hides the rounding error in a zero. */
const shown = (value: number): string => figure(Number(value.toFixed(12)));

export function solutionTables({ names }: Problem, result: Result): HTMLElement[] {
  if (!result.feasible) return [];
  const hasDuals = result.status === "optimal" || result.status === "local-optimum";
  const table = (
    headings: string[],
    name: (k: number) => string,
    values: Float64Array,
    duals: Float64Array,
  ): HTMLElement[] => {
    const row = (tag: string, cells: string[]): HTMLElement =>
      element("tr", ...cells.slice(0, hasDuals ? 3 : 2).map((cell) => element(tag, cell)));
    const rows = Array.from(values.subarray(0, MOST_ROWS), (value, k) =>
      row("td", [printable(name(k)), shown(value), shown(duals[k])]),
    );
    const caption =
      values.length > MOST_ROWS
        ? [element("caption", `The first ${MOST_ROWS} of ${values.length}.`)]
        : [];
    return rows.length === 0
      ? []
      : [
          element(
            "table",
            ...caption,
            element("thead", row("th", headings)),
            element("tbody", ...rows),
          ),
        ];
  };
  return [
    ...table(
      ["Variable", "Value", "Reduced cost"],
      (j) => names?.columns?.[j] ?? `x${j + 1}`,
      result.x,
      result.columnDual,
    ),
    ...table(
      ["Row", "Activity", "Dual"],
      (i) => names?.rows?.[i] ?? `r${i + 1}`,
      result.rowActivity,
      result.rowDual,
    ),
  ];
}
