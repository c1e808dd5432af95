import type { Problem, Status } from "@qp/core";
import { expectVerified } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { solveDense } from "../index.js";

function solved(problem: Problem, status: Status) {
  const result = solveDense(problem);
  expectVerified(problem, result, status);
  return result;
}

describe("nonconvex problems", () => {
  const cross = [
    [0, 1],
    [1, 0],
  ];

  it("leaves a saddle that only a 2 × 2 pivot shows", () => {
    expect(solved({ H: cross, lower: [-1, -1], upper: [1, 1] }, "local-optimum").objective).toBe(
      -1,
    );
    solved({ H: cross }, "unbounded");
  });

  it("looks behind zero multipliers, singly and in pairs", () => {
    expect(solved({ H: [[-1]], lower: [0], upper: [2] }, "local-optimum").objective).toBe(-2);
    expect(
      solved(
        {
          H: [
            [0, -1],
            [-1, 0],
          ],
          lower: [0, 0],
          upper: [1, 1],
        },
        "local-optimum",
      ).objective,
    ).toBe(-1);
  });

  it("walks a level edge that has descent at its end", () => {
    const problem = {
      H: [
        [0, -2],
        [-2, 0],
      ],
      c: [0, 1],
      lower: [0, 0],
      upper: [1, 1],
    };
    expect(solved(problem, "local-optimum").objective).toBe(-1);
  });

  it("ends at a dead point when only the necessary conditions hold", () => {
    expect([...solved({ H: cross, lower: [0, 0] }, "dead-point").x]).toEqual([0, 0]);
    solved(
      {
        H: [
          [1, 2],
          [2, 1],
        ],
        lower: [0, 0],
      },
      "local-optimum",
    );
  });

  it("forgives an eigenvalue from rounded data, with a warning, but not a small true one", () => {
    const near = (entry: number) => ({
      H: [
        [1, entry],
        [entry, 1],
      ],
      c: [1, 0],
      lower: [-1, -1],
      upper: [1, 1],
    });
    expect(solved(near(1 + 1e-7), "optimal").warnings).toEqual([
      expect.stringContaining("taken as convex"),
    ]);
    solved(near(1.001), "local-optimum");
    solved(
      {
        H: [
          [1e8, 0],
          [0, -1e-3],
        ],
        lower: [-1, -1],
        upper: [1, 1],
      },
      "local-optimum",
    );
  });
});
