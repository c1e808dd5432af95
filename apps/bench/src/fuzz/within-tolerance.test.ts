import { solve } from "@qp/solver";
import { expect, test } from "vitest";
import { exactOutcome } from "./exact.js";
import type { Case } from "./generate.js";
import { isWithinTolerance } from "./within-tolerance.js";

/** Minimize cost·x₀ − x₁ with x₀ − x₁ ≥ side, 0 ≤ x₀ ≤ `most` and x₁ binary. */
function problemWith(side: number, most: number, cost: number): Case {
  return {
    sense: "minimize",
    c: [cost, -1],
    offset: 0,
    A: [[1, -1]],
    rowLower: [side],
    rowUpper: [Infinity],
    lower: [0, 0],
    upper: [most, 1],
    integer: [1],
  };
}

/** Whether the answer to the problem with its side eased to −1 is excused. */
function excusesEasedSide(problem: Case): boolean {
  const result = solve({ ...problem, rowLower: [-1] });
  expect([...result.x]).toEqual([0, 1]);
  return isWithinTolerance(exactOutcome(problem), problem, result);
}

test("a choice of integers that only nearly holds is excused", () => {
  expect(excusesEasedSide(problemWith(-1 + 1e-9, 0, 0))).toBe(true);
});

test("a gain from a violation that could have been removed is not", () => {
  expect(excusesEasedSide(problemWith(-1 + 1e-9, 1, 1e8))).toBe(false);
});
