import {
  QpError,
  State,
  verify,
  type DenseSettings,
  type HessianCall,
  type Problem,
} from "@qp/core";
import { validate } from "@qp/core/internal";
import { denseExample, expectClose, expectVerified, plantedProblem } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { solveDense } from "./index.js";
import { fitsDense } from "./internal.js";

const ALGORITHMS = ["auto", "primal", "dual"] as const;
const times = (H: number[][], x: ArrayLike<number>) =>
  H.map((row) => row.reduce((sum, h, j) => sum + h * x[j], 0));

function solved(
  problem: Problem,
  status: Parameters<typeof expectVerified>[2],
  settings: DenseSettings = {},
) {
  const result = solveDense(problem, settings);
  expectVerified(problem, result, status);
  return result;
}

describe("the worked example of e04nfc", () => {
  const { problem, start, x, objective, columnDual, rowDual } = denseExample;

  it("reaches the published solution with H as an operator, and then has nothing left to do", () => {
    const calls: Omit<HessianCall, "stop">[] = [];
    const multiply = (v: Float64Array, out: Float64Array, { count, unit }: HessianCall) => {
      calls.push({ count, unit });
      if (unit >= 0) expect([...v]).toEqual(start.map((_, j) => Number(j === unit)));
      out.set(times(problem.H, v));
    };
    const first = solveDense({ ...problem, H: { size: 7, multiply } }, { start: { x: start } });
    expectVerified(problem, first, "local-optimum");
    expectClose(first.x, x, 1e-8);
    expectClose(first.columnDual, columnDual, 1e-6);
    expectClose(first.rowDual, rowDual, 1e-6);
    expect(first.objective).toBeCloseTo(objective, 10);
    expect(first.hessianProducts).toBe(calls.length);
    expect(calls[0]).toEqual({ count: 1, unit: 0 });

    const second = solved(problem, "local-optimum", { start: structuredClone(first) });
    expect(second.iterations).toBe(0);
    expect(second.rowState).toEqual(first.rowState);
  });
});

describe("forms of the objective", () => {
  const F = [
    [2, 1, 0],
    [7, 1, 1],
  ];
  const box = {
    c: [-4, 1, -1],
    lower: [-1, -1, -1],
    upper: [1, 1, 1],
    A: [[1, 1, 1]],
    rowLower: [0.5],
  };
  const square = [
    [4, 2, 0],
    [2, 2, 1],
    [0, 1, 1],
  ]; // F'F for F's upper trapezoid
  const same = (problem: Problem, settings: DenseSettings, plain: Problem) =>
    expect(solveDense(problem, settings).objective).toBeCloseTo(
      solved(plain, "optimal").objective,
      12,
    );

  it("reads the six problem types", () => {
    same({ ...box, H: square }, { problemType: "fp" }, { ...box, c: undefined });
    same({ ...box, H: square }, { problemType: "lp" }, box);
    same({ ...box, H: square }, { problemType: "qp1" }, { ...box, H: square, c: undefined });
    same({ ...box, H: square }, { problemType: "qp2" }, { ...box, H: square });
    same({ ...box, H: F }, { problemType: "qp3" }, { ...box, H: square, c: undefined });
    same({ ...box, H: F }, { problemType: "qp4" }, { ...box, H: square });
  });

  it("takes a triangle, a factor, a leading block and row-major data", () => {
    const whole = { ...box, H: square };
    same({ ...box, H: square.map((row, i) => row.map((h, j) => (j < i ? 0 : h))) }, {}, whole);
    same({ ...box, H: { factor: [F[0], [0, 1, 1]] } }, {}, whole);
    same({ ...box, H: { rows: 3, cols: 3, data: square.flat() } }, {}, whole);
    same(validate(whole), {}, whole);
    const padded = {
      ...box,
      H: [
        [4, 0, 0],
        [0, 0, 0],
        [0, 0, 0],
      ],
    };
    same({ ...box, H: [[4]] }, {}, padded);
    same(whole, { hessianRows: 1 }, padded);
  });

  it.each(ALGORITHMS)("maximizes with an offset, by %s", (algorithm) => {
    const result = solved(
      { sense: "maximize", H: [[-2]], c: [6], offset: 1, upper: [2] },
      "optimal",
      { algorithm },
    );
    expectClose([result.x[0], result.objective, result.columnDual[0]], [2, 9, 2], 1e-14);
  });

  it("lets an operator stop the solve, and names its NaN", () => {
    const stopping = {
      size: 3,
      multiply: (_: unknown, __: unknown, call: HessianCall) => call.count === 2 && call.stop(),
    };
    expect(solveDense({ ...box, H: stopping })).toMatchObject({
      status: "stopped",
      hessianProducts: 2,
    });
    const broken = { size: 3, multiply: (_: unknown, out: Float64Array) => void out.fill(NaN) };
    expect(() => solveDense({ ...box, H: broken })).toThrow(/H.multiply returned NaN/);
  });

  it("solves a problem with no variables", () => {
    expect(solveDense({ offset: 3 })).toMatchObject({ status: "optimal", objective: 3 });
  });
});

describe.each(ALGORITHMS)("outcomes, by %s", (algorithm) => {
  const settings = { algorithm };

  it("tells a unique minimizer from a weak one", () => {
    const segment = { A: [[1, 1]], rowLower: [1], lower: [0, 0] };
    expect(solved({ ...segment, c: [1, 2] }, "optimal", settings).unique).toBe(true);
    expect(solved({ ...segment, c: [1, 1] }, "optimal", settings).unique).toBe(false);
    expect(
      solved(
        {
          H: [
            [1, 1],
            [1, 1],
          ],
          c: [1, 1],
        },
        "optimal",
        settings,
      ).unique,
    ).toBe(false);
    expect(
      solved(
        {
          H: [
            [1, 0],
            [0, 1],
          ],
          lower: [0, 0],
        },
        "optimal",
        settings,
      ).unique,
    ).toBe(true);
  });

  it("proves infeasibility, and marks the violated constraint", () => {
    const problem = {
      H: [
        [1, 0],
        [0, 1],
      ],
      A: [
        [1, 1],
        [1, 1],
      ],
      rowLower: [3, -9],
      rowUpper: [9, 1],
    };
    const result = solved(problem, "infeasible", settings);
    expect(result).toMatchObject({
      feasible: false,
      objective: NaN,
      violations: 1,
      certificate: { type: "farkas" },
    });
    expect(result.infeasibility).toBeCloseTo(2, 12);
    expect([...result.rowState].filter((state) => state >= State.BelowLower)).toHaveLength(1);
  });

  it("names crossed bounds", () => {
    const result = solveDense({ c: [1, 1], lower: [0, 2], upper: [1, 1] }, settings);
    expect(result).toMatchObject({
      status: "infeasible",
      message: expect.stringContaining("variable 1"),
    });
  });

  it("gives a ray, along no curvature or negative curvature", () => {
    for (const H of [
      undefined,
      [
        [1, -1],
        [-1, 1],
      ],
      [
        [1, -2],
        [-2, 1],
      ],
    ]) {
      const result = solved(
        { H, c: [-1, -1], lower: [0, 0], A: [[1, -1]], rowLower: [-1], rowUpper: [1] },
        "unbounded",
        settings,
      );
      expect(result.certificate?.type).toBe("ray");
    }
  });

  it("stops on request or on time, and continues from any limit", () => {
    const { problem, objective } = plantedProblem(3, { n: 20, m: 25 });
    expect(solveDense(problem, { algorithm, shouldStop: () => true }).status).toBe("stopped");
    expect(solveDense(problem, { algorithm, timeLimit: 0 }).status).toBe("time-limit");
    expect(solveDense(problem, { algorithm, iterationLimit: 0 })).toMatchObject({
      status: "iteration-limit",
      iterations: 0,
    });
    let result = solveDense(problem, { algorithm, iterationLimit: 8 });
    expect(result.status).toBe("iteration-limit");
    for (let part = 0; part < 30 && result.status !== "optimal"; part++) {
      result = solveDense(problem, { algorithm, iterationLimit: 8, start: result });
    }
    expect(result.objective).toBeCloseTo(objective, 8);
  });

  it("repairs a warm start whose states are dependent, violated or without a bound", () => {
    const { problem, objective } = plantedProblem(5, { n: 6, m: 9, rank: 4 });
    for (const state of Object.values(State)) {
      const start = { columnState: Array(6).fill(state), rowState: Array(9).fill(state) };
      expect(solved(problem, "optimal", { algorithm, start }).objective).toBeCloseTo(objective, 9);
    }
  });
});

describe("input", () => {
  const good = {
    H: [
      [2, 0],
      [0, 2],
    ],
    c: [1, 1],
    A: [[1, 1]],
    rowLower: [1],
    lower: [0, 0],
  };

  it.each([
    [
      {
        H: [
          [2, NaN],
          [NaN, 2],
        ],
      },
      "not-finite",
    ],
    [
      {
        H: [
          [2, 1],
          [0.5, 2],
        ],
      },
      "not-symmetric",
    ],
    [{ H: [[2, 0], [0]] }, "wrong-length"],
    [{ A: [[1, "1"]] }, "wrong-type"],
    [{ A: [[1, Infinity]] }, "not-finite"],
    [{ c: [1, null] }, "wrong-type"],
    [{ lower: [0, Infinity] }, "bad-bound"],
    [{ lower: [0, NaN] }, "not-finite"],
    [{ rowLower: [1, 2] }, "wrong-length"],
    [{ sense: "max" }, "wrong-type"],
    [{ offset: NaN }, "not-finite"],
    [{ integer: [0] }, "unsupported"],
  ])("refuses %j as %s, and is none the worse for it", (fault, code) => {
    const before = solveDense(good).x;
    expect(() => solveDense({ ...good, ...fault } as Problem)).toThrow(
      expect.objectContaining({ code }),
    );
    expect(solveDense(good).x).toEqual(before);
  });

  it("refuses a problem too large for dense storage, and points to the sparse solver", () => {
    expect([fitsDense(1000, 1000), fitsDense(100_000, 0), fitsDense(100, 1e7)]).toEqual([
      true,
      false,
      false,
    ]);
    expect(() => solveDense({ c: new Float64Array(100_000) })).toThrow(/sparse solver/);
    expect(() => solveDense(null as unknown as Problem)).toThrow(QpError);
  });

  it("warns of a field or a setting that it does not use", () => {
    const { warnings } = solveDense(
      { ...good, uper: [1, 1] } as Problem,
      { partialPrice: 2 } as DenseSettings,
    );
    expect(warnings).toEqual([
      expect.stringContaining("partialPrice"),
      expect.stringContaining("upper"),
    ]);
  });

  it("gives the same answer whatever came before, and inside a callback of another solve", () => {
    const [outer, inner] = [1, 2].map(
      (seed) => plantedProblem(seed, { n: 60, m: 50, rank: 40 }).problem,
    );
    const given = structuredClone(outer);
    const plain = solveDense(outer);
    let polls = 0;
    const shouldStop = () => {
      // Enough problems of new shapes to go round the shared memory.
      for (let n = 100; n < 104 && polls < 8; n++)
        solveDense({ c: Array(n).fill(1), lower: Array(n).fill(0), H: [[1]] });
      return polls++ === 3 && !verify(inner, solveDense(inner)).ok;
    };
    const nested = solveDense(outer, {
      shouldStop,
      onEvent: (event) => event.type === "dense-iteration" && event.iterate(),
    });
    expect({ ...nested, seconds: 0 }).toEqual({ ...plain, seconds: 0 });
    expect(outer).toEqual(given);
  });
});
