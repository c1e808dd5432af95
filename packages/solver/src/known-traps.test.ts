// Tiny problems on which other solvers have hung or answered wrongly, through every method.
import { expectClose, expectVerified } from "@qp/testing";
import { describe, test } from "vitest";
import { solve } from "./index.js";

const CASES = {
  "dependent equalities": [
    "optimal",
    -4.5,
    {
      c: [-2, -4],
      H: [
        [2, 0],
        [0, 2],
      ],
      A: [
        [1, 1],
        [3, 3],
        [4, 4],
      ],
      rowLower: [2, 6, 8],
      rowUpper: [2, 6, 8],
    },
  ],
  "empty row flat loop": [
    "optimal",
    -0.5,
    {
      c: [1, 0],
      H: [
        [1, 0],
        [0, 0],
      ],
      A: [[0, 0]],
      rowUpper: [1],
      lower: [-10, -10],
      upper: [10, 10],
    },
  ],
  "indefinite saddle": [
    "local-optimum",
    -4.0,
    {
      c: [0, 0],
      H: [
        [1, 5],
        [5, 1],
      ],
      lower: [-1, -1],
      upper: [1, 1],
    },
  ],
  "lp scaled free false infeasible": [
    "optimal",
    14.95,
    {
      c: [1, 1, 1],
      A: [
        [1, 0, 0],
        [-1000, 0, -1000],
        [0, -1000000, -1010000],
      ],
      rowLower: [5, -10000, -Infinity],
      rowUpper: [5, -10000, -10000000],
    },
  ],
  "milp infeasible hang": [
    "infeasible",
    NaN,
    {
      c: [0, 0],
      A: [
        [1, -1],
        [1, -1],
      ],
      rowLower: [0.9, -Infinity],
      rowUpper: [Infinity, 0.8],
      lower: [0, 0],
      integer: [0, 1],
    },
  ],
  "milp knapsack freeze": [
    "optimal",
    114850.0,
    {
      sense: "maximize",
      c: [210, 300, 420, 930, 1445, 1650],
      A: [
        [95, 145, 130, 370, 450, 1000],
        [75, 70, 120, 270, 515, 300],
        [40, 85, 170, 290, 480, 350],
        [40, 40, 70, 75, 80, 70],
      ],
      rowUpper: [39599, 37025, 38234, 66400],
      lower: [0, 0, 0, 0, 0, 0],
      integer: [0, 1, 2, 3, 4, 5],
    },
  ],
  "miqp singular refused": [
    "optimal",
    0.0,
    {
      c: [0, 0],
      H: [
        [8, 4],
        [4, 2],
      ],
      lower: [0, 0],
      upper: [1, 1],
      integer: [0, 1],
    },
  ],
  "psd scaled loop": [
    "optimal",
    16666.666666666668,
    {
      c: [0, 1],
      H: [
        [6, 0],
        [0, 0],
      ],
      A: [
        [800, 1],
        [400, 1],
      ],
      rowLower: [40000, 30000],
      lower: [0, 0],
    },
  ],
  "thin slabs nan": [
    "optimal",
    167.630019,
    {
      c: [10, 10, 30, 20, 30, 20],
      H: [
        [2, 0, 0, 0, 0, 0],
        [0, 2, 0, 0, 0, 0],
        [0, 0, 2, 0, 0, 0],
        [0, 0, 0, 2, 0, 0],
        [0, 0, 0, 0, 2, 0],
        [0, 0, 0, 0, 0, 2],
      ],
      A: [
        [1, 0, 0, 0, 0, 0],
        [-1, 0, 0, 0, 0, 0],
        [0, 1, 1, 1, 0, 0],
        [0, -1, -1, -1, 0, 0],
        [0, 0, 0, 0, 1, 1],
        [0, 0, 0, 0, -1, -1],
        [-1, -1, 0, 0, 0, 0],
        [0, 0, -1, 0, -1, 0],
        [0, 0, 0, -1, 0, -1],
        [1, 0, 0, 0, 0, 0],
        [0, 1, 0, 0, 0, 0],
        [0, 0, 1, 0, 0, 0],
        [0, 0, 0, 1, 0, 0],
        [0, 0, 0, 0, 1, 0],
        [0, 0, 0, 0, 0, 1],
      ],
      rowLower: [
        3.999, -4.001, 4.999, -5.001, 0.999, -1.001, -7.001, -1.001, -2.001, -0.001, -0.001, -0.001,
        -0.001, -0.001, -0.001,
      ],
    },
  ],
  "unbounded qp nan": [
    "unbounded",
    NaN,
    {
      sense: "maximize",
      c: [0, 1],
      H: [
        [-1, 0],
        [0, 0],
      ],
      lower: [0, 0],
      upper: [40, Infinity],
    },
  ],
};

const ROUTES = [
  {},
  { method: "dense" },
  { method: "dense", algorithm: "primal" },
  { method: "sparse" },
  { method: "sparse", algorithm: "primal" },
  { method: "sparse", presolve: true },
  { method: "interior" },
];

describe.each(Object.entries(CASES))("%s", (_, [status, objective, problem]) => {
  test.each(problem.integer ? [...ROUTES.slice(0, -1), { search: "classic" }] : ROUTES)(
    "%j",
    (settings) => {
      const result = solve(problem, settings);
      const needsConvexity = settings.method === "sparse" || settings.method === "interior";
      if (status === "local-optimum" && needsConvexity)
        return expectVerified(problem, result, "indefinite");
      expectVerified(problem, result, status);
      if (!Number.isNaN(objective)) expectClose([result.objective], [objective], 1e-7);
    },
  );
});
