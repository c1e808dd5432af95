import { State, verify } from "@qp/core";
import { Budget, validate } from "@qp/core/internal";
import { describe, expect, it } from "vitest";
import { presolve } from "./internal.js";

const size = ({ m, n }) => [m, n];
const NOTHING = { x: [], columnDual: [], rowDual: [], columnState: [], rowState: [] };

/** For a problem that presolve solves outright: its optimum, checked, with a whole basis. */
function solveOutright(problem) {
  const { problem: smaller, postsolve } = presolve(problem);
  expect(size(smaller)).toEqual([0, 0]);
  const solution = postsolve(NOTHING);
  const { faults, objective } = verify(problem, { status: "optimal", ...solution });
  expect(faults).toEqual([]);
  expect(smaller.offset).toBeCloseTo(objective, 9);
  const states = [...solution.columnState, ...solution.rowState];
  expect(states.filter((state) => state === State.Inactive).length).toBe(solution.rowDual.length);
  return solution;
}

describe("presolve", () => {
  it("passes a bound's dual back to its singleton row", () => {
    const solution = solveOutright({ sense: "maximize", c: [3], A: [[-2]], rowLower: [-8] });
    expect([...solution.x, ...solution.rowDual]).toEqual([4, -1.5]);
    expect([...solution.rowState]).toEqual([State.AtLower]);
  });

  it("gives a forcing row the least dual that will do", () => {
    const problem = { c: [-1, -6, 2], A: [[1, 2, 1]], rowUpper: [0], lower: [0, 0, 0] };
    expect([...solveOutright(problem).rowDual]).toEqual([-3]);
  });

  it("folds a fixed variable's part of H into the costs", () => {
    const H = { rows: 2, cols: 2, data: [2, 1, 1, 4] };
    const { problem, columns } = presolve({ H, c: [1, 1], lower: [3, 0], upper: [3, 9] });
    expect([[...columns], [...problem.c], problem.offset]).toEqual([[1], [4], 12]);
    expect([...problem.H.values]).toEqual([4]);
  });

  it("keeps the variables that an operator covers", () => {
    const H = { size: 2, multiply: (x, out) => out.set(x) };
    const { problem, columns } = presolve({ H, lower: [1, 0, 2], upper: [1, 9, 2] });
    expect([...columns]).toEqual([0, 1]);
    expect(problem.H).toBe(H);
  });

  it("substitutes an integer variable only where it stays whole", () => {
    const problem = (a) => ({
      c: [1, 1],
      A: [a],
      rowLower: [12],
      rowUpper: [12],
      lower: [0, 0],
      integer: [0, 1],
    });
    expect(size(presolve(problem([2, 3])).problem)).toEqual([1, 2]);
    expect([...solveOutright(problem([1, 5])).x]).toEqual([2, 2]);
  });

  it("does not round away a bound that a large coefficient makes small", () => {
    const problem = { c: [1], A: [[1e9]], rowLower: [0.05], lower: [0] };
    expect([...solveOutright({ ...problem, integer: [0] }).x]).toEqual([1]);
    expect(presolve({ ...problem, upper: [0] }).problem.m).toBe(1);
  });

  it("leaves what is infeasible or unbounded in the problem", () => {
    expect(size(presolve({ A: [[1]], rowLower: [2], lower: [0], upper: [1] }).problem)[0]).toBe(1);
    expect(size(presolve({ c: [-1, 1], lower: [0, 0] }).problem)).toEqual([0, 1]);
  });

  it("unwinds a long chain of equations under a dense row", () => {
    const n = 20_000;
    const entries = (j) => [
      [0, 1],
      ...(j > 0 ? [[j, -1]] : []),
      ...(j < n - 1 ? [[j + 1, 1]] : []),
    ];
    const columns = Array.from({ length: n }, (_, j) => entries(j));
    const colStart = [0];
    columns.forEach((column, j) => colStart.push(colStart[j] + column.length));
    const [rowIndex, values] = [0, 1].map((k) => columns.flat().map((entry) => entry[k]));
    const { x } = solveOutright({
      c: Array(n).fill(-1),
      A: { rows: n, cols: n, colStart, rowIndex, values },
      rowLower: Array(n).fill(0),
      rowUpper: [2 * n, ...Array(n - 1).fill(0)],
      lower: Array(n).fill(0),
    });
    expect(x.every((value) => value === 2)).toBe(true);
  });

  it("does nothing once the budget is spent, and never changes its argument", () => {
    const valid = validate({ c: [1, 2], A: [[1, 1]], rowLower: [1], rowUpper: [1], lower: [0, 0] });
    const before = structuredClone(valid);
    expect(size(presolve(valid, { budget: new Budget({ timeLimit: 0 }) }).problem)).toEqual([1, 2]);
    expect(() => presolve(valid).postsolve({ ...NOTHING, x: [1, 0] })).toThrow(/x has 0 entries/);
    expect({ ...valid }).toEqual(before);
  });
});
