import { validate } from "@qp/core/internal";
import { describe, expect, it } from "vitest";
import { judge } from "./judge.js";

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
