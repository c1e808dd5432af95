import { State } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { expectClose, expectVerified, plantedProblem, sparseExample } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { solveInterior } from "./index.js";

/** Active constraints are on their bounds, and the others have no dual. */
function expectOnActiveSet(problem, result) {
  const sides = [
    [result.columnState, result.x, result.columnDual, problem.lower, problem.upper],
    [result.rowState, result.rowActivity, result.rowDual, problem.rowLower, problem.rowUpper],
  ];
  for (const [states, values, duals, lower, upper] of sides) {
    states.forEach((state, k) => {
      if (state === State.Inactive) expect(duals[k]).toBe(0);
      else expectClose([values[k]], [state === State.AtUpper ? upper[k] : lower[k]], 1e-8);
    });
  }
}

function randomShape(seed) {
  const random = seededRandom(seed);
  const n = 1 + Math.floor(30 * random());
  const rank = [0, n, Math.ceil(n / 3)][seed % 3];
  const degenerate = seed % 4 === 0 ? 0.4 : 0;
  return { n, m: Math.floor(30 * random()), rank, density: 0.1 + random(), degenerate };
}

describe("optima", () => {
  it("solves the worked example, with its duals and states", () => {
    const result = solveInterior(sparseExample.problem);
    expectVerified(sparseExample.problem, result);
    expectClose([result.objective], [-1847784.6771], 1e-10);
    expectClose(result.rowDual, [-12900.7677, 0, -2324.8662, 0, 0, 14454.6029, 14580.9543], 1e-7);
    expectOnActiveSet(sparseExample.problem, result);
    expect(result.iterations).toBeLessThan(15);
  });

  it("finds planted optima of LPs and QPs, degenerate ones too", () => {
    for (let seed = 0; seed < 300; seed++) {
      const { problem, objective } = plantedProblem(seed, randomShape(seed));
      const result = solveInterior(problem);
      expectVerified(problem, result);
      expectClose([result.objective], [objective], 1e-8);
      expectOnActiveSet(problem, result);
    }
  });

  it("maximizes, with fixed variables, free rows and an offset", () => {
    const problem = {
      sense: "maximize",
      offset: 1,
      c: [4, 1, 3],
      H: { rows: 2, cols: 2, data: [-2, -1, -1, -2] },
      A: { rows: 2, cols: 3, data: [1, 1, 1, 1, 0, 1] },
      rowUpper: [Infinity, 3],
      lower: [0, 1, 0],
      upper: [5, 1, 9],
    };
    const result = solveInterior(problem);
    expectVerified(problem, result);
    expectClose(result.x, [0, 1, 3], 1e-6);
    expectClose([result.objective], [10], 1e-9);
  });

  it("takes H as a factor or an operator", () => {
    const F = [
      [1, 2, 0],
      [0, 1, 1],
    ];
    const H = [0, 1, 2].map((i) => [0, 1, 2].map((j) => F[0][i] * F[0][j] + F[1][i] * F[1][j]));
    const multiply = (x, out) => H.forEach((row, i) => row.forEach((h, j) => (out[i] += h * x[j])));
    const rest = { c: [-1, -3, 1, -1], A: [[1, 1, 1, 1]], rowUpper: [2], lower: [0, 0, 0, 0] };
    const { objective } = solveInterior({ ...rest, H });
    for (const form of [{ factor: F }, { size: 3, multiply }]) {
      const result = solveInterior({ ...rest, H: form });
      expectVerified({ ...rest, H: form }, result);
      expectClose([result.objective], [objective], 1e-10);
    }
  });

  it("solves problems with nothing to choose", () => {
    for (const problem of [{ c: [] }, { c: [0] }, { c: [2], lower: [1], upper: [1], A: [[1]] }]) {
      expectVerified(problem, solveInterior(problem));
    }
  });

  it("needs no iteration from its own result", () => {
    const start = solveInterior(sparseExample.problem);
    expect(solveInterior(sparseExample.problem, { start })).toMatchObject({
      status: "optimal",
      iterations: 0,
    });
  });

  it("is not misled by constraints whose violations are tiny but add up", () => {
    // The nearest convex sequence to a concave one is its least-squares line.
    const n = 2000;
    const target = Array.from({ length: n }, (_, j) => 1 - ((2 * j) / (n - 1) - 1) ** 2);
    const rowsOf = (j) => [j - 2, j - 1, j].filter((i) => i >= 0 && i < n - 2);
    const colStart = [0];
    target.forEach((_, j) => colStart.push(colStart[j] + rowsOf(j).length));
    const rowIndex = target.flatMap((_, j) => rowsOf(j));
    const values = target.flatMap((_, j) => rowsOf(j).map((i) => (i === j - 1 ? -2 : 1)));
    const result = solveInterior({
      H: { size: n, multiply: (x, out) => out.set(x) },
      c: target.map((entry) => -entry),
      A: { rows: n - 2, cols: n, colStart, rowIndex, values },
      rowLower: Array(n - 2).fill(0),
    });
    expectClose(result.x, Array(n).fill(target.reduce((a, b) => a + b) / n), 1e-7);
  });
});

describe("problems without an optimum", () => {
  it("proves infeasibility", () => {
    for (let seed = 0; seed < 100; seed++) {
      const { problem } = plantedProblem(seed, { ...randomShape(seed), m: 2 + (seed % 20) });
      const [a, b] = problem.A;
      problem.A.push(a.map((entry, j) => entry + 2 * b[j]));
      problem.rowUpper.splice(0, 2, 50, 50);
      problem.rowLower.splice(0, 2, -50, -50);
      problem.rowLower.push(150 + 10 ** -(seed % 4));
      problem.rowUpper.push(Infinity);
      const result = solveInterior(problem);
      expectVerified(problem, result, "infeasible");
      expect(result.certificate.type).toBe("farkas");
    }
  });

  it("finds a ray", () => {
    for (let seed = 0; seed < 100; seed++) {
      // Two more variables, which cancel in every row and gain together.
      const { problem } = plantedProblem(seed, randomShape(seed));
      for (const row of problem.A) row.push(row[0], -row[0]);
      problem.c.push(1, -1 - 10 ** -(seed % 3));
      problem.lower.push(0, 0);
      problem.upper.push(Infinity, Infinity);
      const result = solveInterior(problem);
      expectVerified(problem, result, "unbounded");
      expect(result.certificate.type).toBe("ray");
    }
  });

  it("names crossed bounds, and refuses what is not convex or not continuous", () => {
    expect(solveInterior({ lower: [2], upper: [1] }).message).toMatch(/variable 0/);
    expect(solveInterior({ H: [[-1]], lower: [0], upper: [1] }).status).toBe("indefinite");
    expect(() => solveInterior({ c: [1], integer: [0] })).toThrow(/integer/);
  });
});

describe("limits and events", () => {
  it.each([
    [{ iterationLimit: 2 }, "iteration-limit", 2],
    [{ timeLimit: 0 }, "time-limit", 0],
    [{ shouldStop: () => true }, "stopped", 0],
  ])("ends at %o", (settings, status, iterations) => {
    expect(solveInterior(sparseExample.problem, settings)).toMatchObject({ status, iterations });
  });

  it("reports each iteration between a beginning and an end", () => {
    const events = [];
    const { iterations } = solveInterior(sparseExample.problem, {
      onEvent: (event) => events.push(event.type),
    });
    expect(events).toEqual(["begin", ...Array(iterations).fill("interior-iteration"), "end"]);
  });

  it("refuses a factorization too large for memory, with its size", () => {
    const random = seededRandom(1);
    const [m, n, perColumn] = [30_000, 40_000, 8];
    const band = m / perColumn;
    const rowIndex = Int32Array.from(
      { length: n * perColumn },
      (_, p) => (p % perColumn) * band + Math.floor(band * random()),
    );
    const colStart = Int32Array.from({ length: n + 1 }, (_, j) => j * perColumn);
    const A = { rows: m, cols: n, colStart, rowIndex, values: rowIndex.map(() => 1) };
    const result = solveInterior({ A, rowLower: Array(m).fill(1) });
    expect(result).toMatchObject({ status: "numerical-error", iterations: 0 });
    expect(result.message).toMatch(/\d+ nonzeros in [\d.]+ GB/);
  }, 30_000);
});

it("warns of an objective that is the small difference of huge terms", () => {
  const H = [
    [1, -1],
    [-1, 1],
  ];
  const solveFrom = (least) => solveInterior({ H, c: [-1, 1], lower: [least, least] });
  expect(solveFrom(1e5).warnings.join()).toMatch(/last digits are in doubt/);
  expect(solveFrom(1e5).status).toBe("optimal");
  expect(solveFrom(0).warnings).toEqual([]);
});

it("warns of an objective that cancels at every optimum", () => {
  const H = [
    [1e6, -1e6],
    [-1e6, 1e6],
  ];
  const result = solveInterior({ c: [0, 0], H, lower: [1, 1], upper: [2, 2] });
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(0, 8);
  expect(result.warnings.join(" ")).toMatch(/last digits are in doubt/);
});
