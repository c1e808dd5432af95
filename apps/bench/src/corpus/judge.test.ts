import { validate } from "@qp/core/internal";
import { describe, expect, it } from "vitest";
import { judge, primalGap } from "./judge.js";

// minimize x² − 4x + y, subject to x + y ≥ 1, x ≤ 1, y ≥ 0: the optimum is −3 at (1, 0).
const model = { H: [[2]], c: [-4, 1], A: [[1, 1]], rowLower: [1], lower: [-9, 0], upper: [1, 9] };
const known = { path: "a/b", file: "a/b", status: "optimal", objective: -3 };

function verdict(status, x, entry = known, problem = model) {
  return judge(entry, validate(problem), { status, x, iterations: 0 }).verdict;
}

describe("judge", () => {
  it("accepts the optimum", () => {
    expect(verdict("optimal", [1, 0])).toBe("right");
  });

  it("counts a limit or a failure as unsolved", () => {
    expect(verdict("time-limit", [1, 0])).toBe("unsolved");
    expect(verdict("numerical-error", [1, 0])).toBe("unsolved");
  });

  it("counts a false claim as wrong", () => {
    expect(verdict("infeasible", [1, 0])).toBe("wrong");
    expect(verdict("optimal", [1, 1e-4])).toBe("wrong");
    expect(verdict("optimal", [NaN, 0])).toBe("wrong");
  });

  it("counts an infeasible point as wrong, even with the right objective", () => {
    expect(verdict("optimal", [2, 1])).toBe("wrong");
    const fractional = { ...known, objective: -2.5 };
    expect(verdict("optimal", [1, 0.5], fractional)).toBe("right");
    expect(verdict("optimal", [1, 0.5], fractional, { ...model, integer: [1] })).toBe("wrong");
  });

  it("lets a solver beat an objective that is only the best known", () => {
    const entry = { ...known, objective: undefined, bestKnown: -2 };
    expect(verdict("optimal", [1, 0], entry)).toBe("right");
    expect(verdict("optimal", [1, 2], entry)).toBe("wrong");
  });
});

describe("the claims beside the status", () => {
  const judged = (claims, entry = known, problem = model) =>
    judge(entry, validate(problem), { status: "time-limit", x: [1, 1], iterations: 0, ...claims })
      .verdict;

  it("counts a bound that passes a known solution as wrong, in either sense", () => {
    expect(judged({ bound: -3 })).toBe("unsolved");
    expect(judged({ bound: -2.9 })).toBe("wrong");
    expect(judged({ status: "optimal", x: [1, 0], bound: -2.9 })).toBe("wrong");
    const maximized = { ...model, sense: "maximize", H: [[-2]], c: [4, -1] };
    const entry = { ...known, objective: undefined, bestKnown: 3 };
    expect(judged({ bound: 3.1 }, entry, maximized)).toBe("unsolved");
    expect(judged({ bound: 2.9 }, entry, maximized)).toBe("wrong");
  });

  it("counts an infeasible point as wrong only if it is called feasible", () => {
    expect(judged({ x: [0, 0], feasible: false })).toBe("unsolved");
    expect(judged({ x: [0, 0], feasible: true })).toBe("wrong");
  });
});

describe("primalGap", () => {
  const gap = (x, entry = known) => primalGap(entry, validate(model), x);

  it("is the distance from the best known value over the larger of the two", () => {
    expect(gap([1, 0])).toBe(0);
    expect(gap([1, 1])).toBeCloseTo(1 / 3);
    expect(gap([1, 9])).toBe(1);
    expect(gap([1, 0], { ...known, objective: undefined, bestKnown: -2 })).toBe(0);
  });

  it("is 1 with no solution, and absent where there is none to find", () => {
    expect(gap(undefined)).toBe(1);
    expect(gap([2, 1])).toBe(1);
    expect(gap([1, 0], { ...known, status: "infeasible", objective: undefined })).toBeUndefined();
  });
});
