import { SparseLU } from "@qp/sparse-lu";
import { denseExample, integerExample, sparseExample } from "@qp/testing";
import { expectClose, expectVerified, plantedProblem } from "@qp/testing";
import { describe, expect, test } from "vitest";
import { solve } from "./index.js";

const METHODS = ["dense", "sparse", "interior"] as const;

/** n variables in a chain, with a tridiagonal H of the given diagonal, or none. */
function chain(n, diagonal) {
  const band = (rows, entries) => {
    const [colStart, rowIndex, values] = [[0], [], []];
    for (let j = 0; j < n; j++) {
      for (const [offset, value] of entries) {
        if (j + offset < 0 || j + offset >= rows) continue;
        rowIndex.push(j + offset);
        values.push(value);
      }
      colStart.push(values.length);
    }
    return { rows, cols: n, colStart, rowIndex, values };
  };
  return {
    c: Array.from({ length: n }, (_, j) => Math.sin(j)),
    H:
      diagonal === undefined
        ? undefined
        : band(n, [
            [-1, -1],
            [0, diagonal],
            [1, -1],
          ]),
    A: band(n - 1, [
      [-1, 1],
      [0, 1],
    ]),
    rowUpper: Array(n - 1).fill(0.5),
    lower: Array(n).fill(-1),
    upper: Array(n).fill(1),
  };
}

test("the three worked examples", () => {
  const dense = solve(denseExample.problem, { start: { x: denseExample.start } });
  expectVerified(denseExample.problem, dense, "local-optimum");
  expectClose(dense.x, denseExample.x, 1e-7);
  expectClose(dense.rowDual, denseExample.rowDual, 1e-6);
  expectClose(solve(sparseExample.problem).rowDual, sparseExample.rowDual, 1e-7);
  expectClose(solve(integerExample.problem).x, integerExample.x, 1e-9);
});

test("the methods agree, with presolve or without, and start one another", () => {
  for (let seed = 0; seed < 60; seed++) {
    const shape = {
      n: 10 + seed,
      m: seed % 40,
      rank: [0, 4, 70][seed % 3],
      density: 0.2,
      degenerate: 0.2,
    };
    const { problem, objective } = plantedProblem(seed, shape);
    const results = METHODS.map((method) => solve(problem, { method, presolve: seed % 2 === 0 }));
    results.push(
      ...METHODS.map((method, k) => solve(problem, { method, start: results[(k + 1) % 3] })),
    );
    for (const result of results) {
      expectVerified(problem, result);
      expectClose([result.objective], [objective], 1e-6);
    }
    expect(results.map(({ method }) => method)).toEqual([...METHODS, ...METHODS]);
  }
});

describe("the choice of method", () => {
  const method = (problem, settings) => solve(problem, settings).method;

  test("follows size and structure", () => {
    expect(method(chain(10, 3))).toBe("dense");
    expect(method(plantedProblem(1, { n: 150, m: 20 }).problem)).toBe("dense");
    expect(method(chain(300))).toBe("sparse");
    expect(method(chain(300, 3))).toBe("interior");
    const H = { size: 300, multiply: (x, out) => out.set(x) };
    expect(method({ ...chain(300), H })).toBe("sparse");
  });

  test("follows settings that only one method takes", () => {
    expect(method(chain(10, 3), { scaleOption: 1 })).toBe("sparse");
    expect(method(chain(10, 3), { basisFactor: () => new SparseLU() })).toBe("sparse");
    expect(method(chain(300), { minimizeInfeasibility: true })).toBe("dense");
    const { warnings } = solve(chain(10, 3), { method: "interior", scaleOption: 1 });
    expect(warnings).toEqual([expect.stringMatching(/scaleOption does not apply to the interior/)]);
  });

  test("takes a nonconvex problem to the dense solver, if it fits and the choice is free", () => {
    expect(solve(chain(300, 1))).toMatchObject({ method: "dense", status: "local-optimum" });
    expect(solve(chain(300, 1), { method: "sparse" }).status).toBe("indefinite");
    expect(solve(chain(30000, 1)).status).toBe("indefinite");
  });

  test("goes on to another method after a failure, and says so", () => {
    const result = solve(chain(300), { pivotTolerance: 100 });
    expect(result).toMatchObject({ status: "optimal", method: "interior" });
    expect(result.warnings).toContainEqual(
      expect.stringMatching(/sparse method ended in numerical-error/),
    );
  });
});

describe("presolve", () => {
  const padded = (rowLower) => ({
    c: [1, 1, -1],
    A: [
      [1, 0, 0],
      [1, 1, 0],
      [0, 1, 1],
    ],
    rowLower,
    rowUpper: [4, 6, Infinity],
    lower: [0, 0, 0],
    upper: [9, 9, 9],
  });

  test("reports what it left, and can be switched off", () => {
    const left = (presolve) => {
      const events = [];
      solve(chain(300), { presolve, onEvent: (event) => events.push(event) });
      return events.filter(({ type }) => type === "presolve");
    };
    expect([left(undefined).length, left(false).length]).toEqual([1, 0]);
    const start = { x: [0, 0, 0] };
    expect(solve(padded([1, 2, 3]), { presolve: true, start }).warnings[0]).toMatch(
      /cannot go with start/,
    );
  });

  test.each(METHODS)("leaves the %s method's certificates whole", (method) => {
    const infeasible = padded([1, 2, 19]);
    const unbounded = { ...padded([1, 2, 3]), upper: undefined };
    for (const [problem, status] of [
      [infeasible, "infeasible"],
      [unbounded, "unbounded"],
    ]) {
      const result = solve(problem, { method, presolve: true });
      expectVerified(problem, result, status);
      expect(result.certificate).toBeDefined();
    }
  });

  test("does not make a strict local optimum of a flat one", () => {
    const problem = { H: [[-1]], c: [1, 0], lower: [-1, -1], upper: [0, 1] };
    const status = (presolve) => solve(problem, { method: "dense", presolve }).status;
    expect(status(true)).toBe(status(false));
  });

  test("does not hide a second optimum", () => {
    expect(solve(padded([1, 2, 3]), { presolve: true }).unique).toBe(false);
  });
});
