// A variable whose value is known moves into the rows' bounds, the costs and the offset.
// Its dual is whatever stationarity leaves:  z = c + (Hx)ⱼ − aⱼ'y.
import { State } from "@qp/core";
import { dot, NONE, type Line } from "../linked-matrix.js";
import { sideOf } from "../solution.js";
import { cleanSum } from "../tolerances.js";
import type { WorkingProblem } from "../working-problem.js";

export function removeIfFixed(problem: WorkingProblem, j: number): boolean {
  if (problem.lower[j] !== problem.upper[j] || problem.pinned[j] === 1) return false;
  fixColumn(problem, j, problem.lower[j]);
  return true;
}

/** The variable stays, with equal bounds, if a row's side could not take its term exactly. */
export function fixColumn(problem: WorkingProblem, j: number, value: number): void {
  const { matrix, definitions } = problem;
  const { rows, columns } = matrix;
  const lower = problem.lower[j];
  const upper = problem.upper[j];
  const cost = problem.c[j];
  if (value !== 0) {
    for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) {
      if (problem.mayShiftRow(rows.of[p], matrix.value[p], value)) continue;
      if (lower !== upper) problem.setBounds(j, value, value);
      return;
    }
    for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) {
      problem.shiftRow(rows.of[p], matrix.value[p] * value);
    }
  }
  const column = definitions ? undefined : matrix.copyColumn(j);
  problem.offset += cost * value;
  const curvature = problem.curvature[j] > 0 ? linearize(problem, j, value) : undefined;
  problem.removeColumn(j);
  definitions?.fix(j, value);
  if (column === undefined) return;

  const state = value === lower ? State.AtLower : value === upper ? State.AtUpper : State.Held;
  problem.record(({ x, y, z, columnState }) => {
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
