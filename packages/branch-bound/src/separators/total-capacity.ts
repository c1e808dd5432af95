// Cuts from the fact that the capacity which is switched on must cover the whole demand. A demand row
// reads Σ aⱼxⱼ ≥ d, and a capacity row Σ wⱼxⱼ ≤ b + Σ uₖyₖ with integers y. In a sum of all such rows
// that share their variables, x cancels. That leaves a knapsack Σ uₖyₖ ≥ D, to be rounded.
import type { SearchModel } from "../search-model.js";
import { LARGEST_MULTIPLE } from "./aggregation.js";
import type { SeparationRound } from "./round.js";
import type { Row } from "./row.js";
import type { Separator } from "./separator.js";
import { TIGHT } from "./vertex.js";

const METHODS = { covers: true, wholeRows: false };

/** For each demand row and each capacity row, the factor ±1 that writes it as ≤. For other rows, 0. */
interface Roles {
  demand: Int8Array;
  capacity: Int8Array;
}

export class TotalCapacitySeparator implements Separator {
  readonly name = "total capacity";
  private roles: Roles | undefined;

  separate(round: SeparationRound): void {
    const { subproblem, vertex, equation } = round;
    const roles = (this.roles ??= rolesOf(subproblem.model, vertex.rows));
    const isUsed = new Uint8Array(roles.demand.length);
    round.work += isUsed.length;
    for (let i = 0; i < isUsed.length && !round.isSpent; i++) {
      if (roles.demand[i] === 0 || isUsed[i] === 1) continue;
      isUsed[i] = 1;
      equation.clear();
      round.addRow(i, roles.demand[i]);
      if (cancelAmounts(round, roles, isUsed) > 1) round.cutFromEquation(1, METHODS);
    }
  }
}

function rolesOf({ problem: { m }, isInteger }: SearchModel, rows: readonly Row[]): Roles {
  const [demand, capacity] = [new Int8Array(m), new Int8Array(m)];
  for (let i = 0; i < m; i++) {
    const { index, values, lower, upper } = rows[i];
    for (const sign of [1, -1]) {
      const side = sign > 0 ? upper : -lower;
      if (side === Infinity) continue;
      let [negative, switches] = [0, 0];
      for (let p = 0; p < index.length; p++) {
        if (sign * values[p] > 0) continue;
        negative++;
        switches += isInteger[index[p]];
      }
      if (negative === index.length && side < 0) demand[i] = sign;
      if (switches > 0 && switches === negative && 2 * switches <= index.length) capacity[i] = sign;
    }
  }
  return { demand, capacity };
}

/**
 * Adds a capacity row for each x that meets a demand, and a demand row for each x that takes up
 * capacity at the vertex. Returns the number of rows that it has added.
 */
function cancelAmounts(round: SeparationRound, roles: Roles, isUsed: Uint8Array): number {
  const { equation, vertex, subproblem } = round;
  const { colStart, rowIndex, values } = subproblem.model.problem.A;
  const switches = new Set<number>();
  let added = 0;
  for (let q = 0; q < equation.count; q++) {
    const j = equation.index[q];
    const a = equation.values[j];
    if (j >= vertex.n || equation.hasCancelled(j) || switches.has(j)) continue;
    if (a > 0 && vertex.value[j] <= vertex.lower[j] + TIGHT) continue;
    const signs = a > 0 ? roles.demand : roles.capacity;
    let [row, multiple, longest] = [0, 0, 0];
    round.work += 4 * (colStart[j + 1] - colStart[j]);
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      const i = rowIndex[p];
      const size = (-a / values[p]) * signs[i];
      const length = vertex.rows[i].index.length;
      const isUsable = size > 1 / LARGEST_MULTIPLE && size < LARGEST_MULTIPLE;
      if (isUsable && equation.terms[vertex.n + i] === 0 && length > longest)
        [row, multiple, longest] = [i, size * signs[i], length];
    }
    if (longest === 0) continue;
    round.addRow(row, multiple);
    isUsed[row] = 1;
    added++;
    const { index, values: entries } = vertex.rows[row];
    if (a < 0) index.forEach((k, p) => multiple * entries[p] < 0 && switches.add(k));
  }
  return added;
}
