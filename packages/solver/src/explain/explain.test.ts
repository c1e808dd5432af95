import { seededRandom } from "@qp/core/internal";
import { expect, test } from "vitest";
import { explainInfeasibility, solve } from "../index.js";

const FIELDS = {
  variable: { lower: "lower", upper: "upper" },
  row: { lower: "rowLower", upper: "rowUpper" },
};

/** The problem with these bounds and no others. */
function only(problem, bounds) {
  const [n, m] = [problem.A[0].length, problem.A.length];
  const none = (length, sign) => Array(length).fill(sign * Infinity);
  const bare = {
    lower: none(n, -1),
    upper: none(n, 1),
    rowLower: none(m, -1),
    rowUpper: none(m, 1),
  };
  for (const { of, side, index, value } of bounds) bare[FIELDS[of][side]][index] = value;
  return { A: problem.A, integer: problem.integer, ...bare };
}

test("names the conflict, and the least change that ends it", () => {
  const explanation = explainInfeasibility({
    A: [
      [2, 2, 0],
      [0, 1, 1],
    ],
    rowLower: [10, 0],
    lower: [0, 0, 0],
    upper: [1, 2, 9],
    names: { columns: ["a", "b", "c"], rows: ["demand", "other"] },
  });
  expect(explanation).toMatchObject({
    status: "infeasible",
    irreducible: true,
    relaxation: { total: 2 },
  });
  expect(explanation.conflict.map(({ name, side, value }) => `${name} ${side} ${value}`)).toEqual([
    "a upper 1",
    "b upper 2",
    "demand lower 10",
  ]);
});

test.each([[[]], [[0, 1, 2]]])(
  "conflicts are irreducible and relaxations suffice, with integers %j",
  (integer) => {
    const random = seededRandom(3);
    const draw = (length, size) =>
      Array.from({ length }, () => Math.round(size * (2 * random() - 1)));
    let infeasible = 0;
    for (let trial = 0; trial < 40; trial++) {
      const rowLower = draw(6, 9);
      const A = rowLower.map(() => draw(4, 4));
      const problem = {
        A,
        rowLower,
        rowUpper: rowLower.map((b) => b + 12),
        lower: [-2, -2, -2, -2],
        upper: [2, 2, 2, 2],
        integer,
      };
      const { status, conflict, irreducible, relaxation } = explainInfeasibility(problem);
      expect(status).toBe(solve(problem).feasible ? "feasible" : "infeasible");
      if (status === "feasible") continue;
      infeasible++;
      expect(irreducible).toBe(true);
      expect(solve(only(problem, conflict)).status).toBe("infeasible");
      for (const member of conflict) {
        expect(
          solve(
            only(
              problem,
              conflict.filter((other) => other !== member),
            ),
          ).status,
        ).toBe("optimal");
      }
      const relaxed = (fraction) => {
        const changed = structuredClone(problem);
        for (const { of, side, index, value, relaxed } of relaxation.changes) {
          changed[FIELDS[of][side]][index] = value + fraction * (relaxed - value);
        }
        return solve(changed).status;
      };
      expect([relaxed(1), relaxed(0.9)]).toEqual(["optimal", "infeasible"]);
    }
    expect(infeasible).toBeGreaterThan(10);
  },
);

test("crossed bounds, a gap between integers, and a limit", () => {
  const crossed = explainInfeasibility({ lower: [0, 3], upper: [1, 1] });
  expect(crossed.conflict.map(({ index, side }) => [index, side])).toEqual([
    [1, "lower"],
    [1, "upper"],
  ]);
  expect(crossed.relaxation.total).toBe(2);
  const gap = explainInfeasibility({ lower: [0.3], upper: [0.6], integer: [0] });
  expect(gap.conflict).toHaveLength(2);
  expect(gap.relaxation.total).toBeCloseTo(0.3, 12);
  const problem = { A: [[1, 1]], rowLower: [3], upper: [1, 1], lower: [0, 0] };
  expect(explainInfeasibility(problem, { timeLimit: 0 }).irreducible).toBe(false);
});

test("rows that are parallel to ten digits, and meet far away, are no conflict", () => {
  const A = [
    [1, -1],
    [-1, 1 + 2 ** -33],
  ];
  const problem = { A, rowLower: [1, 0], upper: [Infinity, 5] };
  const { conflict, irreducible } = explainInfeasibility(problem);
  expect([conflict.length, irreducible]).toEqual([3, true]);
});
