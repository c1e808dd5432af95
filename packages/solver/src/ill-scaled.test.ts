// Problems on which a tolerance is worth a real amount, through every method.
import { verify } from "@qp/core";
import { expectVerified } from "@qp/testing";
import { describe, expect, test } from "vitest";
import { solve } from "./index.js";

const diagonal = (entries) =>
  entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

const boundSlip = {
  c: [0, 0, -10000000, -10000000, 0],
  A: [
    [1, 0, -10000000, 0, 0],
    [-11000, -1, 0, 0, 0],
    [0, 0, 0, 10000000, -1],
    [0, 1, 0, 0, -1],
  ],
  rowLower: [1, -12000, 0, 0],
  rowUpper: [1, -12000, 0, 0],
  lower: [0, -Infinity, 0, 0, -Infinity],
  upper: [1, Infinity, 1, 1, Infinity],
};
const tinyBounds = {
  c: [556196.101545213, 556196.1009349392, 556195.89439193, 569565.4031467482, 1477653.1750678192],
  H: diagonal([
    8499.916725578665, 20604594.104243074, 388360.7775035765, 52874467408844.68, 52874467408797.54,
  ]),
  A: [[1.0, 1.0, 1.0, 1.0, 1.0]],
  rowLower: [3.88880140403e-15],
  rowUpper: [3.88880140403e-15],
  lower: [
    -0.9781872303490666, -0.0004035269968110272, -0.021409242336618485, -1.5624999999922788e-10,
    -1.562499999993681e-10,
  ],
};
const nearDuplicates = {
  c: [-0.37214733, 15.92113921, 15.84163501, 1.2103246, -0.16915788, -1.21201618],
  H: diagonal([5.91249627, 5.91249627, 5.91249627, 5.91249627, 5.91249627, 5.91249627]),
  A: [
    [-0.185864514, -0.54987856, 0.208186925, -0.0703941541, -0.024005419, 9.40351703e-17],
    [0.0, 0.0548184665, 0.0437742048, -0.0137938157, -0.00365468438, 0.0],
    [0.0, -0.18543256, -0.14807351, 0.04665987, 0.01236258, 0.0],
  ],
  rowLower: [-Infinity, -Infinity, 0.03536153],
  rowUpper: [-0.0691808, -0.01045375, 0.03536153],
};
const nearlyConsistent = {
  c: [0.0, 0.0],
  A: [
    [6.14276318700036e-9, 7.40596294403076],
    [57.0, 0.0],
  ],
  rowLower: [187.339600950748, 234.759179076058],
  rowUpper: [187.339600950748, 234.759179076058],
  lower: [0.0, 25.29577886646666],
  upper: [Infinity, 25.29577886646666],
};
const hugeCosts = {
  c: [
    0.0, 0.017249993519915588, -108459.67947957986, -1682976677491.2231, -114537.26244584078,
    -139520.20603565968,
  ],
  H: diagonal([1.0, 1.0, 1.0, 1.0, 1.0, 1.0]),
  A: [
    [1.0, 0.0, 0.0, -5.941854438982693e-13, 0.0, 0.0],
    [0.0, 1.0, 0.0, 1.0244148343231408e-14, 0.0, 0.0],
    [0.0, 0.0, 1.0, 3.0066278187986717e-9, 0.0, 0.0],
    [0.0, 0.0, 0.0, -9.791261189309351e-9, 1.0, 0.0],
    [0.0, 0.0, 0.0, -1.8266341604461006e-10, 0.0, 1.0],
    [-1.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [0.0, -1.0, 0.0, 0.0, 0.0, 0.0],
    [-1.0, -1.0, 0.0, 0.0, 0.0, 0.0],
  ],
  rowLower: [
    -1.000000103584958,
    0.017232766886716062,
    5774.467373370047,
    -22496.347961179275,
    4298.272789515592,
    -Infinity,
    -Infinity,
    -Infinity,
  ],
  rowUpper: [
    -1.000000103584958, 0.017232766886716062, 5774.467373370047, -22496.347961179275,
    4298.272789515592, 0.0, 0.017249993519915588, 0.017248993519915587,
  ],
};

const CASES = {
  "a bound that slips under a big M": [boundSlip, -1000],
  // x₀ = 1 at every feasible point.
  "the same with curvature": [{ ...boundSlip, H: diagonal([2, 0, 0, 0, 0]) }, -999],
  "tiny bounds beside large costs": [tinyBounds, -0.0001448276442843413],
  "nearly duplicate rows": [nearDuplicates, 25.481574753937977],
  "nearly consistent rows": [nearlyConsistent, 0],
  "huge costs": [hugeCosts, -1.4162052484896982e24],
  "sides of 1e13 that differ by 3": [
    {
      c: [0, 1],
      A: [
        [1, 1],
        [1, 0],
      ],
      rowLower: [1e13 + 3, -Infinity],
      rowUpper: [Infinity, 1e13],
      lower: [0, 0],
    },
    3,
  ],
};

/** The interior method may end these in `numerical-error`: their duals are beyond its reach. */
const VERTEX_CASES = {
  "nearly consistent rows with curvature": [
    { ...nearlyConsistent, H: diagonal([2, 0]) },
    (234.759179076058 / 57) ** 2,
  ],
  "rows that are parallel to 1e-9": [
    {
      c: [0, 1],
      A: [
        [1, 1],
        [1, 1 + 2 ** -30],
      ],
      rowLower: [-Infinity, 1 + 2 ** -30],
      rowUpper: [1, Infinity],
      lower: [-9, -5],
      upper: [9, 5],
    },
    1,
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

describe.each(Object.entries({ ...CASES, ...VERTEX_CASES }))("%s", (name, [problem, optimum]) => {
  test.each(ROUTES)("%j", (settings) => {
    const result = solve(problem, settings);
    const mayFail = name in VERTEX_CASES && settings.method === "interior";
    if (mayFail && result.status === "numerical-error") return;
    expectVerified(problem, result, "optimal");
    expect(Math.abs(result.objective - optimum)).toBeLessThan(1e-6 * Math.abs(optimum) + 1e-9);
    result.x.forEach((value, j) => {
      expect(value).toBeGreaterThanOrEqual(problem.lower?.[j] ?? -Infinity);
      expect(value).toBeLessThanOrEqual(problem.upper?.[j] ?? Infinity);
    });
  });
});

/** Two jobs that may not overlap: the binary says which is first. */
const overlap = {
  c: [1, 2, 0],
  A: [
    [1, -1, 1e13],
    [-1, 1, -1e13],
  ],
  rowUpper: [1e13 - 4, -3],
  lower: [2, 5, 0],
  upper: [100, 100, 1],
  integer: [0, 1, 2],
};
const threeJobs = {
  c: [4, 2, 1, 0, 0, 0],
  A: [
    [1, -1, 0, 1e13, 0, 0],
    [-1, 1, 0, -1e13, 0, 0],
    [1, 0, -1, 0, 1e13, 0],
    [-1, 0, 1, 0, -1e13, 0],
    [0, 1, -1, 0, 0, 1e13],
    [0, -1, 1, 0, 0, -1e13],
  ],
  rowUpper: [1e13 - 3, -8, 1e13 - 3, -1, 1e13 - 8, -1],
  lower: [5, 0, 7, 0, 0, 0],
  upper: [100, 100, 100, 1, 1, 1],
  integer: [3, 4, 5],
};
const equations = (A, sides) => ({
  c: [3, 1],
  A,
  rowLower: sides,
  rowUpper: sides,
  lower: [0, 0],
  integer: [0, 1],
});

describe.each([
  {},
  { method: "dense" },
  { method: "sparse" },
  { presolve: false },
  { presolve: true },
  { search: "classic" },
])("an integer search with %j", (settings) => {
  test.each([
    ["accepts no overlap under a big M", overlap, 14],
    ["keeps the optimum under a big M", threeJobs, 43],
    [
      "gains nothing from a slip under a big M",
      { ...boundSlip, H: diagonal([2, 0, 0, 0, 0]), integer: [0] },
      -999,
    ],
  ])("%s", (_, problem, optimum) => {
    const result = solve(problem, settings);
    expectVerified(problem, result, "optimal");
    expect(result.objective).toBeCloseTo(optimum, 6);
  });

  test.each([
    equations(
      [
        [95, 81],
        [97, 69],
      ],
      [1e13 + 12070, 1e13 + 7350],
    ),
    equations(
      [
        [91, 35],
        [40, 45],
      ],
      [1e13 + 9236, 1e13 + 9500],
    ),
  ])("soon refutes equations with sides of 1e13: %#", (problem) => {
    expect(solve(problem, { ...settings, nodeLimit: 100 }).status).toBe("infeasible");
  });

  test.each([2 ** -31, 2 ** -35])(
    "does not take rows that differ by %d as parallel",
    (difference) => {
      // With x₂ = 0, both rows hold from x₁ = 1/difference on.
      const problem = {
        c: [0, 0, 1],
        A: [
          [1, -1, -1],
          [1, -1 - difference, 1],
        ],
        rowLower: [1, -Infinity],
        rowUpper: [Infinity, 0],
        lower: [0, 0, 0],
        upper: [Infinity, Infinity, 3],
        integer: [2],
      };
      expect(["optimal", "numerical-error"]).toContain(solve(problem, settings).status);
    },
  );
});

test("verify judges the rows with a slip taken back", () => {
  const claim = {
    status: "stopped",
    feasible: true,
    columnDual: [0, 0, 0, 0, 0],
    rowDual: [0, 0, 0, 0],
  };
  const { faults } = verify(boundSlip, { ...claim, x: [0, 12000, -1e-7, 0.0012, 12000] });
  expect(faults).toEqual([expect.stringMatching(/row 0 \(value 0, bounds 1 to 1\)/)]);
});

test("an optimum that no doubles express is a numerical error, which names the numbers", () => {
  // x₀ = 1e13 + ⅓ is stored with an error of 7e-4, and the objective is x₁ = x₀ − 1e13.
  const sides = [3e13 + 1, 1e13];
  const problem = {
    c: [0, 1],
    A: [
      [3, 0],
      [1, -1],
    ],
    rowLower: sides,
    rowUpper: sides,
  };
  const { status, warnings } = solve(problem);
  expect(status).toBe("numerical-error");
  expect(warnings.join(" ")).toMatch(/row 0 \(value 30000000000001.*dual/);
});

describe("a warning of the data's range", () => {
  const risks = (problem) => solve(problem).warnings.filter((warning) => /at risk/.test(warning));

  test("names the entries, once", () => {
    expect(risks(boundSlip)).toEqual([
      expect.stringMatching(/row 0 has -1e\+7 on variable 2 beside 1e\+0 on variable 0/),
    ]);
    expect(risks(tinyBounds)).toEqual([
      expect.stringMatching(/variable 4 has the bound -1.5625e-10/),
    ]);
    expect(risks(CASES["sides of 1e13 that differ by 3"][0])).toEqual([
      expect.stringMatching(/row 0 has the side 1e\+13/),
    ]);
  });

  test("is not given for large units or loose sides", () => {
    const problem = {
      c: [1, 1],
      A: [
        [1e9, 2e9],
        [1, 1],
      ],
      rowLower: [4e10, 0],
      rowUpper: [Infinity, 1e15],
      lower: [0, 0],
    };
    expect(risks(problem)).toEqual([]);
  });
});
