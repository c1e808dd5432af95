// Finds the variables of H that are zero unless a binary variable, their switch, is 1.
import type { SparseMatrix } from "@qp/core";
import { columnOf, minus, plus } from "@qp/propagation/internal";
import type { SearchModel } from "../search-model.js";

const PASSES = 200;

/** xⱼ = 0 when the switch is 0, and low ≤ xⱼ ≤ high when it is 1. A binary is its own switch. */
export interface Switched {
  amount: number;
  on: number;
  low: number;
  high: number;
}

export function findSwitches(model: SearchModel, H: SparseMatrix, tolerance: number): Switched[] {
  const domain = model.newDomain();
  domain.attach(model.rowPropagator(domain, tolerance));
  if (!domain.propagate()) return [];
  const { trail, lower, upper } = domain;
  const isCurved = (j: number): boolean => j < H.cols && H.colStart[j] < H.colStart[j + 1];
  const binaries = model.problem.integer.filter((j) => lower[j] === 0 && upper[j] === 1);
  const found = new Map<number, Switched>();
  for (const j of binaries) if (isCurved(j)) found.set(j, { amount: j, on: j, low: 1, high: 1 });

  const limit = domain.work + PASSES * model.rows.values.length;
  for (const on of binaries) {
    if (domain.work > limit) break;
    const moved = domain.decide(minus(on), 0)
      ? Array.from(trail.variable.subarray(domain.endOfLevel(0), trail.length), columnOf)
      : [];
    const zeroed = moved.filter((j) => isCurved(j) && lower[j] === 0 && upper[j] === 0);
    domain.backtrack(0);
    if (zeroed.length === 0 || !domain.decide(plus(on), 1)) zeroed.length = 0;
    for (const amount of zeroed) {
      // Of several switches, the one that shares a row with the amount alone is the nearest.
      const rival = found.get(amount);
      if (rival && (rival.on === amount || linkingRows(model, rival).length > 0)) continue;
      found.set(amount, { amount, on, low: lower[amount], high: upper[amount] });
    }
    domain.backtrack(0);
  }
  return [...found.values()];
}

/** The positions, in the switch's column of A, of the rows that hold just it and its amount. */
export function linkingRows(
  { problem: { A }, rows }: SearchModel,
  { amount, on }: Switched,
): number[] {
  const positions: number[] = [];
  for (let p = A.colStart[on]; p < A.colStart[on + 1]; p++) {
    const first = rows.colStart[A.rowIndex[p]];
    if (rows.colStart[A.rowIndex[p] + 1] - first !== 2) continue;
    if (rows.rowIndex[first] === amount || rows.rowIndex[first + 1] === amount) positions.push(p);
  }
  return positions;
}
