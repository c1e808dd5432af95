import type { Problem, SparseMatrix } from "@qp/core";
import { validate } from "@qp/core/internal";
import { solveSparse } from "@qp/reduced-gradient";
import { Dice, expectVerified } from "@qp/testing";
import { expect, it, vi } from "vitest";
import { solveInteger } from "../internal.js";
import { RowList } from "../row-list.js";
import { solveApart } from "../solve-apart.js";
import { BendersRelaxation } from "./benders-relaxation.js";

const SITES = 4;

/** Amounts of either sign, some with a least size and some with no switch, in rows of every kind. */
function allocations(
  dice: Dice,
  customers: number,
): Problem & { lower: number[]; upper: number[] } {
  const n = SITES + customers * (SITES + 1);
  const [rows, H] = [new RowList(n), new RowList(n)];
  const c = Array.from({ length: n }, (_, j) =>
    j < SITES ? dice.whole(0, 300) : dice.whole(-3, 3),
  );
  const [lower, upper] = [c.map(() => 0), c.map(() => 1)];
  const addRow = (entries: number[][], low: number, high: number): void => {
    for (const [j, a] of entries) rows.put(j, a);
    rows.endRow(low, high);
  };
  for (let j = 0; j < SITES; j++) H.endRow();
  for (let j = SITES; j < n;) {
    const shared = dice.chance(0.2) ? [[dice.whole(0, SITES - 1), 0.5]] : [];
    for (let site = 0; site <= SITES; site++, j++) {
      H.put(j, dice.whole(1, 9));
      H.endRow();
      shared.push([j, dice.pick([1, 1, 2, -0.25])]);
      if (site === SITES) continue;
      [lower[j], upper[j]] = [-9, 9];
      addRow(
        [
          [site, -dice.whole(3, 5)],
          [j, 1],
        ],
        -Infinity,
        0,
      );
      addRow(
        [
          [site, dice.pick([0, -0.125, 1])],
          [j, 1],
        ],
        0,
        Infinity,
      );
    }
    const demand = dice.whole(1, 2);
    addRow(shared, demand, demand + dice.pick([0, 1, Infinity]));
  }
  return { ...rows.parts(), H: H.block().transposed as SparseMatrix, c, lower, upper };
}

function withSites<P extends { lower: number[]; upper: number[] }>(problem: P, open: number): P {
  const fixed = (bound: number, j: number): number => (j < SITES ? (open >> j) & 1 : bound);
  return { ...problem, lower: problem.lower.map(fixed), upper: problem.upper.map(fixed) };
}

it("agrees with the enumeration of the switches", () => {
  const solves = vi.spyOn(BendersRelaxation.prototype, "solve");
  for (let seed = 1; seed <= 8; seed++) {
    const continuous = allocations(new Dice(seed), 22);
    let optimum = Infinity;
    for (let open = 0; open < 2 ** SITES; open++) {
      const { status, objective } = solveSparse(withSites(continuous, open));
      if (status === "optimal") optimum = Math.min(optimum, objective);
    }
    const problem = { ...continuous, integer: [0, 1, 2, 3] };
    solves.mockClear();
    const result = solveInteger(problem, { heuristics: seed % 2 === 0, presolve: true });
    expect(solves).toHaveBeenCalled();
    expect(result.status).toBe("optimal");
    expect(result.objective / optimum).toBeCloseTo(1, 5);
    expect(result.bound).toBeLessThan(optimum + 1e-7);
    expectVerified(problem, result);
  }
}, 60_000);

it("solves the components of a QP apart, to the optimum and the duals of the whole", () => {
  const given = withSites(allocations(new Dice(1), 100), 2 ** SITES - 1);
  const { A, rowLower, rowUpper } = validate(given);
  // The switches' entries move into the sides, as in a completion.
  const first = A.colStart[SITES];
  const [low, high] = [rowLower.slice(), rowUpper.slice()];
  for (let p = 0; p < first; p++)
    for (const side of [low, high]) side[A.rowIndex[p]] -= A.values[p];
  const colStart = A.colStart.map((p) => Math.max(0, p - first));
  const rest = { ...A, colStart, rowIndex: A.rowIndex.slice(first), values: A.values.slice(first) };
  const problem = validate({ ...given, A: rest, rowLower: low, rowUpper: high });
  const solve = vi.fn((part: Problem) => solveSparse(part));
  const apart = solveApart(problem, new Float64Array(problem.n), solve);
  expect(solve.mock.calls.length).toBeGreaterThan(5);
  expectVerified(problem, { ...solveSparse(problem), ...apart });
}, 60_000);
