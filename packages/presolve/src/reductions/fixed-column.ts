// A variable whose value is known moves into the rows' bounds, the costs and the offset.
// Its dual is whatever stationarity leaves:  z = c + (Hx)ⱼ − aⱼ'y.
import { State } from "@qp/core";
import { dot, type Line } from "../linked-matrix.js";
import { sideOf } from "../solution.js";
import { cleanSum } from "../tolerances.js";
import type { WorkingProblem } from "../working-problem.js";

export function removeIfFixed(problem: WorkingProblem, j: number): boolean {
  if (problem.lower[j] !== problem.upper[j] || j < problem.pinned) return false;
  fixColumn(problem, j, problem.lower[j]);
  return true;
}

export function fixColumn(problem: WorkingProblem, j: number, value: number): void {
  const [lower, upper, cost] = [problem.lower[j], problem.upper[j], problem.c[j]];
  const column = problem.matrix.copyColumn(j);
  for (let t = 0; value !== 0 && t < column.index.length; t++) {
    problem.shiftRow(column.index[t], column.value[t] * value);
  }
  problem.offset += cost * value;
  const curvature = problem.curvature[j] > 0 ? linearize(problem, j, value) : undefined;
  problem.removeColumn(j);

  const state = value === lower ? State.AtLower : value === upper ? State.AtUpper : State.Held;
  problem.undoings.push(({ x, y, z, columnState }) => {
    x[j] = value;
    z[j] = cost + (curvature ? dot(curvature, x) : 0) - dot(column, y);
    columnState[j] = lower === upper ? sideOf(z[j]) : state;
  });
}

/** Turns the terms of H that hold variable j into costs. Returns what was left of its column. */
function linearize(problem: WorkingProblem, j: number, value: number): Line {
  const { H, c, original } = problem;
  const column: Line = { index: [], value: [] };
  for (let p = H?.colStart[j] ?? 0; H && p < H.colStart[j + 1]; p++) {
    const k = H.rowIndex[p];
    if (problem.columnRemoved[k] === 1) continue;
    const entry = original.sign * H.values[p];
    column.index.push(k);
    column.value.push(entry);
    if (k === j) problem.offset += (entry * value * value) / 2;
    else c[k] = cleanSum(c[k], entry * value);
    problem.curvature[k]--;
    problem.changedColumns.add(k);
  }
  return column;
}
