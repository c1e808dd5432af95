import { denseExample, plantedProblem, sparseExample } from "@qp/testing";
import { describe, expect, test } from "vitest";
import { conclude, State, validate, verify } from "../internal.js";

// minimize x + 2y + y², subject to x + y ≥ 2, 0 ≤ x ≤ 1, y ≥ 0.
const problem = {
  c: [1, 2],
  H: [
    [0, 0],
    [0, 2],
  ],
  A: [[1, 1]],
  rowLower: [2],
  lower: [0, 0],
  upper: [1, Infinity],
};
const optimum = { status: "optimal", x: [1, 1], columnDual: [-3, 0], rowDual: [4], objective: 4 };
const faultsOf = (changes, given = problem) =>
  verify(given, { ...optimum, ...changes }).faults.join(" ");

describe("an optimum", () => {
  test("passes, in either sense", () => {
    expect(verify(problem, optimum)).toMatchObject({ ok: true, objective: 4, stationarity: 0 });
    const negated = {
      ...problem,
      sense: "maximize",
      c: [-1, -2],
      H: [
        [0, 0],
        [0, -2],
      ],
    };
    expect(faultsOf({ columnDual: [3, 0], rowDual: [-4], objective: -4 }, negated)).toBe("");
  });

  test("the published examples pass, to their digits", () => {
    expect(verify(sparseExample.problem, { ...sparseExample, status: "optimal" }).faults).toEqual(
      [],
    );
    const claim = { ...denseExample, status: "local-optimum", objective: undefined };
    expect(verify(denseExample.problem, claim, { optimalityTolerance: 1e-5 }).faults).toEqual([]);
  });

  test("each condition can fail", () => {
    expect(faultsOf({ x: [1, 0.9] })).toMatch(/Feasibility fails .* row 0/);
    expect(faultsOf({ x: [1, NaN] })).toMatch(/Feasibility/);
    expect(faultsOf({ rowDual: [4.1] })).toMatch(/Stationarity/);
    expect(faultsOf({ rowDual: [NaN] })).toMatch(/Stationarity/);
    expect(faultsOf({ x: [0, 2], rowDual: [6], columnDual: [-5, 0], objective: 8 })).toMatch(
      /^The sign .* variable 0/,
    );
    expect(faultsOf({ x: [1, 2], rowDual: [6], columnDual: [-5, 0], objective: 9 })).toMatch(
      /^Complementarity .* row 0/,
    );
    expect(faultsOf({ objective: 4.001 })).toMatch(/objective at x is 4/);
  });

  test("no absolute tolerance hides a small objective or a small row", () => {
    const small = { c: [1e-8], lower: [0], upper: [1] };
    expect(verify(small, { status: "optimal", x: [1], columnDual: [1e-8], rowDual: [] }).ok).toBe(
      false,
    );
    const thin = { A: [[1e-8]], rowLower: [1e-8] };
    expect(verify(thin, { status: "optimal", x: [0], columnDual: [0], rowDual: [0] }).ok).toBe(
      false,
    );
  });

  test("huge duals that cancel do not hide a poor point", () => {
    const twice = {
      c: [1, 0],
      A: [
        [1, -1],
        [1, -1],
      ],
      rowLower: [0, 0],
      rowUpper: [0, 0],
      lower: [0, 0],
    };
    const claim = { status: "optimal", x: [5, 5], columnDual: [0, 0], rowDual: [1e9, -1e9] };
    expect(verify(twice, claim).faults).toEqual([expect.stringMatching(/duality gap/)]);
  });

  test("integers must be integral, and their duals may have either sign", () => {
    const integer = { c: [1], lower: [0.5], integer: [0] };
    const claim = { status: "optimal", columnDual: [1], rowDual: [] };
    expect(verify(integer, { ...claim, x: [1] }).ok).toBe(true);
    expect(verify(integer, { ...claim, x: [0.5] })).toMatchObject({ ok: false, integrality: 0.5 });
  });

  test.each([1e13, 1e15])("a big M or a side of %d widens no tolerance on integers", (M) => {
    const holds = (given, x) =>
      verify(given, { status: "stopped", feasible: true, x, columnDual: x, rowDual: [0] }).ok;
    const overlap = { A: [[1, -1, M]], rowUpper: [M - 4], integer: [2] };
    expect(holds(overlap, [2, 6, 1])).toBe(true);
    expect(holds(overlap, [2, 5.999, 1])).toBe(false);
    expect(holds(overlap, [2, 5, 1 - 1e-7])).toBe(false);
    const equation = {
      A: [[95, 1]],
      rowLower: [95 * (M / 100)],
      rowUpper: [95 * (M / 100)],
      integer: [0, 1],
    };
    expect(holds(equation, [M / 100, 0])).toBe(true);
    expect(holds(equation, [M / 100, 1])).toBe(false);
  });

  test("a violation within the tolerance fails if its dual makes it matter", () => {
    const claim = { status: "optimal", columnDual: [0], rowDual: [1e6] };
    const costly = { c: [1e6], A: [[1]], rowLower: [0] };
    expect(verify(costly, { ...claim, x: [0] }).ok).toBe(true);
    expect(verify(costly, { ...claim, x: [-1e-9] }).faults).toEqual([
      expect.stringMatching(
        /duality gap .* row 0 \(value -1e-9, bounds 0 to Infinity, dual 1000000\)/,
      ),
    ]);
  });

  test("a planted optimum is feasible and has the planted objective", () => {
    const { problem, x, objective } = plantedProblem(1, { n: 9, m: 6, rank: 4 });
    const claim = {
      status: "stopped",
      feasible: true,
      objective,
      x,
      columnDual: x,
      rowDual: Array(6).fill(0),
    };
    expect(verify(problem, claim).faults).toEqual([]);
  });
});

describe("a certificate", () => {
  const zeros = { x: [0, 0], columnDual: [0, 0], rowDual: [0] };
  const farkas = (given, y) =>
    verify(given, {
      ...zeros,
      status: "infeasible",
      certificate: { type: "farkas", rowMultiplier: y },
    }).ok;
  const ray = (given, direction) =>
    verify(given, { ...zeros, status: "unbounded", certificate: { type: "ray", direction } }).ok;

  test("of infeasibility must reach a contradiction with the bounds there are", () => {
    const row = { A: [[1, 1]], rowLower: [3] };
    expect(farkas({ ...row, upper: [1, 1] }, [1])).toBe(true);
    expect(farkas({ ...row, upper: [1, 1] }, [-1])).toBe(false);
    expect(farkas({ ...row, upper: [1, 1] }, [0])).toBe(false);
    expect(farkas({ ...row, upper: [1, 2] }, [1])).toBe(false);
    expect(farkas({ ...row, upper: [1, Infinity] }, [1])).toBe(false);
    expect(farkas({ A: [[1, 1e-12]], rowLower: [3], upper: [1, Infinity] }, [1])).toBe(false);
  });

  test("of unboundedness must be unblocked, and improve for ever", () => {
    const lp = { c: [-1, 0], A: [[1, -1]], rowUpper: [1], lower: [0, 0] };
    expect(ray(lp, [1, 1])).toBe(true);
    expect(ray(lp, [1, 0])).toBe(false);
    expect(ray(lp, [0, 1])).toBe(false);
    expect(ray({ ...lp, H: [[1e-6]] }, [1, 1])).toBe(false);
    expect(ray({ ...lp, c: [1, 0], H: [[-1]] }, [1, 1])).toBe(true);
    expect(ray({ ...lp, lower: [1, 0] }, [1, 1])).toBe(false);
  });

  test("of unboundedness gets no slope from an error too small to show in its curvature", () => {
    const claim = (given, x, direction) =>
      verify(given, {
        status: "unbounded",
        x,
        columnDual: x,
        rowDual: [],
        certificate: { type: "ray", direction },
      }).ok;
    const square = [
      [1, -1],
      [-1, 1],
    ];
    for (const H of [square, { factor: [[1, -1]] }]) {
      expect(claim({ H }, [0, 1], [1, 1 - 5e-8])).toBe(false);
      expect(claim({ H, c: [-1, 1] }, [0, 0], [1, 1 - 5e-8])).toBe(false);
      expect(claim({ H, c: [-1, 0] }, [0, 0], [1, 1 - 5e-8])).toBe(true);
    }
    const beside = [
      [1, -1, 0],
      [-1, 1, 0],
      [0, 0, 1],
    ];
    expect(claim({ H: beside, c: [0, 0, -1] }, [0, 0, 0], [1, 1, 1e-8])).toBe(false);
    // Where H is indefinite, the slope does depend on x.
    const saddle = {
      H: [
        [0, 1],
        [1, 0],
      ],
    };
    expect(claim(saddle, [0, -1], [1, 0])).toBe(true);
    expect(claim(saddle, [0, 1], [1, 0])).toBe(false);
  });

  test("overlooks no entry for being small beside the others", () => {
    expect(ray({ c: [0, -1], A: [[1e8, 1e-8]], rowUpper: [1] }, [0, 1])).toBe(false);
    const stiff = [
      [1e8, 0],
      [0, 1e-8],
    ];
    expect(ray({ c: [0, -1], A: [[0, 0]], H: stiff }, [0, 1])).toBe(false);
    expect(ray({ c: [0, -1], A: [[0, 0]], H: { factor: stiff } }, [0, 1])).toBe(false);
    // x = (0, 1e8) is feasible.
    const rows = {
      A: [
        [1e-8, 0],
        [-1e8, 1],
      ],
      rowLower: [-Infinity, 1e8],
      rowUpper: [0, Infinity],
    };
    const certificate = { type: "farkas", rowMultiplier: [-1, 1e-16] } as const;
    expect(verify(rows, { ...zeros, rowDual: [0, 0], status: "infeasible", certificate }).ok).toBe(
      false,
    );
  });

  test("loses its rounding errors in conclude, whatever their size", () => {
    const cleaned = (given, status, certificate) =>
      conclude(validate(given), { status, certificate, method: "dense", iterations: 0, seconds: 0 })
        .certificate;
    const direction = Float64Array.of(1e-7, 1e-5, 1);
    expect(
      cleaned({ c: [0, 0, -1], H: [[1]], A: [[0, 1, 0]], rowUpper: [0] }, "unbounded", {
        type: "ray",
        direction,
      }),
    ).toEqual({ type: "ray", direction: Float64Array.of(0, 0, 1) });
    const rowMultiplier = Float64Array.of(1, 1e-7);
    expect(
      cleaned(
        {
          A: [
            [1, 0],
            [0, 1],
          ],
          rowLower: [1, 0],
          upper: [0, Infinity],
        },
        "infeasible",
        { type: "farkas", rowMultiplier },
      ),
    ).toEqual({ type: "farkas", rowMultiplier: Float64Array.of(1, 0) });
  });
});

describe("conclude", () => {
  const answer = (status, x) => ({
    status,
    method: "dense",
    iterations: 1,
    seconds: 0,
    x: Float64Array.from(x),
    columnDual: Float64Array.of(-3, 0),
    rowDual: Float64Array.of(4),
  });

  test("measures the answer, as plain data", () => {
    const result = conclude(validate(problem), answer("optimal", [1, 1]));
    expect(result).toMatchObject({
      status: "optimal",
      feasible: true,
      objective: 4,
      rowActivity: Float64Array.of(2),
    });
    expect(structuredClone(result)).toEqual(result);
  });

  test("withdraws a claim that does not hold, and marks the violations", () => {
    const result = conclude(validate(problem), answer("optimal", [1.5, 0]));
    expect(result).toMatchObject({
      status: "numerical-error",
      feasible: false,
      objective: NaN,
      infeasibility: 1,
      violations: 2,
    });
    expect([result.columnState[0], result.rowState[0]]).toEqual([
      State.AboveUpper,
      State.BelowLower,
    ]);
    expect(result.warnings[0]).toMatch(/Feasibility/);
    expect(result.warnings[0]).not.toMatch(/NaN/);
  });

  test("never returns a point that is not finite", () => {
    expect([...conclude(validate(problem), answer("time-limit", [NaN, 1])).x]).toEqual([0, 0]);
  });
});

test("a point far out on a ray is no optimum, however much rounding error there is", () => {
  const H = [
    [1, -1],
    [-1, 1],
  ];
  const at = (x) => ({ status: "optimal", x, columnDual: [0, 0], rowDual: [] });
  expect(verify({ H, c: [-1, 0] }, at([1e15, 1e15])).ok).toBe(false);
  expect(verify({ H, c: [-1e-3, 0] }, at([1e12, 1e12])).ok).toBe(false);
  expect(verify({ H }, at([1e6, 1e6])).ok).toBe(true);
});

test("a gradient of huge terms is zero if its worst rounding error says so, and not otherwise", () => {
  const H = [
    [2e16, -1e16],
    [-1e16, 2e16],
  ];
  const problem = { H, lower: [2 ** -9, -Infinity] };
  const at = (x1) => ({
    status: "optimal",
    x: [2 ** -9, x1],
    columnDual: [4e16 * 2 ** -10 - 1e16 * x1, 0],
    rowDual: [],
  });
  expect(verify(problem, at(2 ** -10)).faults).toEqual([]);
  expect(verify(problem, at(2 ** -10 + 1e-17)).ok).toBe(false);
});
