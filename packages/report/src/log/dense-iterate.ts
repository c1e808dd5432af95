// What the two highest levels of the dense log add to each line: the iterate and its factors.
import type { DenseIterate, State } from "@qp/core";
import { DENSE_STATES } from "../solution/states.js";
import { scientific } from "../text/numbers.js";
import { tableLines } from "../text/table.js";

/** x, Ax, and the state and multiplier of each constraint. */
export function vectorLines(iterate: DenseIterate): string[] {
  const { x, rowActivity, states, multipliers, artificialMultipliers } = iterate;
  const n = x.length;
  const table = tableLines<number>(
    [
      { title: "", words: true, cell: (k) => (k < n ? `V ${k + 1}` : `L ${k - n + 1}`) },
      { title: "State", words: true, cell: (k) => DENSE_STATES[states[k] as State] },
      { title: "Value", cell: (k) => scientific(k < n ? x[k] : rowActivity[k - n], 6) },
      { title: "Lagr mult", cell: (k) => scientific(multipliers[k], 6) },
    ],
    [...states.keys()],
  );
  return [...table, ...listLines("Artificial multipliers", artificialMultipliers)];
}

export function diagonalLines({ diagonalT, diagonalR }: DenseIterate): string[] {
  return [...listLines("Diagonal of T", diagonalT), ...listLines("Diagonal of R", diagonalR)];
}

const VALUES_PER_LINE = 5;

function listLines(title: string, values: Float64Array): string[] {
  const lines = values.length > 0 ? [title] : [];
  for (let first = 0; first < values.length; first += VALUES_PER_LINE) {
    const part = [...values.subarray(first, first + VALUES_PER_LINE)];
    lines.push(part.map((value) => scientific(value, 6).padStart(15)).join(""));
  }
  return lines;
}
