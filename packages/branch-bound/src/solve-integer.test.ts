import { QpError } from "@qp/core";
import { multiply, validate } from "@qp/core/internal";
import type { HessianCall, IntegerSettings, MonitoredNode, Problem } from "@qp/core";
import type { SolverEvent, SparseMatrix } from "@qp/core";
import {
  dot,
  marketSplit,
  expectClose,
  expectVerified,
  integerExample,
  sparseExample,
} from "@qp/testing";
import { describe, expect, it } from "vitest";
import { solveInteger } from "./index.js";

const example = integerExample.problem;
const classic: IntegerSettings = { search: "classic" };

function visits(problem: Problem, settings: IntegerSettings): MonitoredNode[] {
  const nodes: MonitoredNode[] = [];
  solveInteger(problem, { ...settings, monitor: (node) => void nodes.push(node) });
  return nodes;
}

/** The nearest integer point to (0.3, 0.6, 0.2). */
const nearestPoint: Problem = {
  c: [-0.3, -0.6, -0.2],
  H: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  integer: [1, 0, 2],
};

describe("with unbounded integers", () => {
  it("reaches the node limit though strong branching never splits a node", () => {
    // No integers x and y have 0.3 ≤ x − y ≤ 0.5, but there is always room further out.
    const problem = {
      c: [1, 1, 1, 1, 0, 0],
      A: [
        [1, -1, 0, 0, 1, 0],
        [0, 0, 1, -1, 0, 1],
      ],
      rowLower: [0.5, 0.5],
      rowUpper: [0.5, 0.5],
      lower: [0, 0, 0, 0, 0, 0],
      upper: [Infinity, Infinity, Infinity, Infinity, 0.2, 0.2],
      integer: [0, 1, 2, 3],
    };
    const settings = { presolve: false, cuts: false, heuristics: false, nodeLimit: 2 };
    expect(solveInteger(problem, settings)).toMatchObject({ status: "node-limit", nodes: 2 });
  });

  it("ends though a row and the objective push each other's bounds outwards", () => {
    const result = solveInteger({
      c: [2, 0, 0, 0, 3],
      A: [[-2, 4, 3, -4, -4]],
      rowLower: [6.75],
      rowUpper: [6.75],
      lower: [0, -Infinity, 0, -Infinity, 0],
      integer: [1, 2, 3, 4],
    });
    expect(result).toMatchObject({ status: "optimal", objective: 0.25 });
  });
});

describe.each(["dense", "sparse"] as const)("the worked example, by the %s method", (method) => {
  it.each([
    {},
    ...(["down", "up", "nearest", "random"] as const).map((side) => ({
      ...classic,
      branchSide: side,
    })),
  ])("is solved with %j", (settings) => {
    const result = solveInteger(example, { ...settings, method, gap: 0 });
    expectVerified(example, result);
    expectClose(result.x, integerExample.x, 1e-9);
    expectClose([result.objective, result.bound ?? NaN], [-1847518, -1847518], 1e-12);
    expect(result.method).toBe(method);
  });

  it("takes a cutoff from the monitor", () => {
    const seen: number[] = [];
    const result = solveInteger(example, {
      ...classic,
      method,
      monitor: (node) => node.setCutoff(node.solutions === 0 ? -1847510 : 0),
      onEvent: (event) => void (event.type === "search-solution" && seen.push(event.objective)),
    });
    expectVerified(example, result);
    expectClose(result.x, integerExample.x, 1e-9);
    expect(Math.max(...seen)).toBeLessThan(-1847510);
  });

  it.each([-1847600, -1847518])("has no solution better than %d", (cutoff) => {
    const result = solveInteger(example, { method, cutoff });
    expect(result).toMatchObject({ status: "cutoff", bound: cutoff });
  });

  it.each([classic, {}])("is solved with H as an operator, maximized, with %j", (settings) => {
    const H = validate(example).H as SparseMatrix;
    const counts: number[] = [];
    const negated = (x: Float64Array, out: Float64Array, call: HessianCall): void => {
      counts.push(call.count);
      multiply(
        H,
        x.map((value) => -value),
        out,
      );
    };
    const c = example.c.map((cost) => -cost);
    const problem: Problem = {
      ...example,
      sense: "maximize",
      c,
      H: { size: 7, multiply: negated },
    };
    const result = solveInteger(problem, { ...settings, method });
    expect(counts.every((count, k) => count === k + 1)).toBe(true);
    expect(result.hessianProducts).toBe(counts.length);
    expectVerified(problem, result);
    expectClose([result.objective], [1847518], 1e-6);
  });

  it("stops when the operator asks", () => {
    const matrix = validate(example).H as SparseMatrix;
    const stopping = (x: Float64Array, out: Float64Array, call: HessianCall): void =>
      call.count >= 5 ? call.stop() : multiply(matrix, x, out);
    const problem = { ...example, H: { size: 7, multiply: stopping } };
    expect(solveInteger(problem, { ...classic, method }).status).toBe("stopped");
  });

  it("needs no integers, and starts the root warm", () => {
    const { problem, x } = sparseExample;
    const cold = solveInteger(problem, { method });
    expectVerified(problem, cold);
    expectClose(cold.x, x, 1e-6);
    const root = { ...classic, method, nodeLimit: 1 };
    expect(solveInteger(example, { ...root, start: cold }).iterations).toBeLessThan(
      solveInteger(example, root).iterations / 2,
    );
  });

  it("reports a subproblem's limit, and never takes it for infeasibility", () => {
    const result = solveInteger(example, { ...classic, method, iterationLimit: 1 });
    expect(result.status).toBe("iteration-limit");
    expect(result.bound).toBeLessThanOrEqual(-1847518);
  });
});

describe("the classic search", () => {
  it.each([
    ["down", [-Infinity, 0], [-Infinity, 0]],
    ["up", [1, Infinity], [1, Infinity]],
    ["nearest", [1, Infinity], [-Infinity, 0]],
  ] as const)("branches in the order given, %s first", (branchSide, first, second) => {
    const [root, child, grandchild] = visits(nearestPoint, { ...classic, branchSide });
    expect([root.depth, child.depth, grandchild.depth, grandchild.nodes]).toEqual([0, 1, 2, 3]);
    expect([child.lower[1], child.upper[1]]).toEqual(first);
    expect([grandchild.lower[0], grandchild.upper[0]]).toEqual(second);
    expectClose([...root.x, root.objective], [0.3, 0.6, 0.2, -0.245], 1e-12);
  });

  it("draws its random sides from the seed", () => {
    const path = (seed: number): number[] =>
      visits(example, { ...classic, branchSide: "random", seed }).map((node) => node.depth);
    expect(path(1)).toEqual(path(1));
    expect(path(1)).not.toEqual(path(2));
  });

  it("puts priorities before the order", () => {
    expect(visits(nearestPoint, { ...classic, priorities: [0, 0, 1] })[1].upper[2]).toBe(0);
  });

  it("says when the depth limit cut off part of the tree", () => {
    const shallow = solveInteger(nearestPoint, { ...classic, depthLimit: 2 });
    expect(shallow.status).toBe("depth-limit");
    expect(shallow.bound).toBeLessThanOrEqual(-0.1);
    expect(solveInteger(nearestPoint, { ...classic, depthLimit: 3 }).status).toBe("optimal");
  });

  it("halts for the monitor, with the best solution", () => {
    let best: MonitoredNode | undefined;
    const monitor = (node: MonitoredNode): void =>
      void (node.solutions > 0 && (best = node).stop());
    const result = solveInteger(example, { ...classic, monitor });
    expect(result).toMatchObject({ status: "stopped", feasible: true, nodes: best?.nodes });
    expectClose(
      [result.objective, ...result.x],
      [best?.bestObjective ?? 0, ...(best?.bestX ?? [])],
      1e-9,
    );
  });

  it.each([classic, {}])("shows each solution at the node that gives it, with %j", (settings) => {
    const nodes = visits(example, { ...settings, gap: 0 });
    const first = nodes.find(({ bestObjective }) => Math.abs(bestObjective + 1847518) < 1e-3);
    if (settings === classic) expectClose(first?.x ?? [], integerExample.x, 1e-9);
    expectClose(first?.bestX ?? [], integerExample.x, 1e-9);
    const atRoot = visits({ c: [1], lower: [2], integer: [0] }, settings);
    expect(atRoot).toMatchObject([{ solutions: 1, bestObjective: 2, depth: 0 }]);
  });

  it("runs on the sparse solver, and gives its superbasics", () => {
    const result = solveInteger(example, { ...classic, scaleOption: 0 });
    expect(result).toMatchObject({ method: "sparse", superbasics: 0, warnings: [] });
  });

  it("does not call a solution optimal when the monitor's cutoff hid better ones", () => {
    const monitor = (node: MonitoredNode): void => void (node.solutions > 0 && node.setCutoff(-1));
    const result = solveInteger(nearestPoint, { ...classic, monitor });
    expect(result).toMatchObject({ status: "cutoff", feasible: true, objective: 0, bound: -1 });
  });

  it("goes deeper than the call stack could", () => {
    // Each branching moves the point of x − y = ½ one step further out.
    const problem = { c: [1, 1, 0], A: [[1, -1, 1]], rowLower: [0.4], rowUpper: [0.6] };
    const bounds = { lower: [0, 0, 0], upper: [2e4, 2e4, 0.1], integer: [0, 1] };
    const result = solveInteger({ ...problem, ...bounds }, classic);
    expect(result.status).toBe("infeasible");
    expect(result.nodes).toBeGreaterThan(4e4);
  });
});

describe.each([classic, {}])("outcomes with %j", (settings) => {
  it("tells an infeasible relaxation from an infeasible integer problem", () => {
    const problem = { A: [[2, 4]], rowLower: [7], rowUpper: [7], integer: [0, 1] };
    expect(solveInteger(problem, settings)).toMatchObject({
      status: "infeasible",
      message: expect.stringContaining("none is integral"),
    });
    const boxed = { ...problem, upper: [1, 1] };
    const result = solveInteger(boxed, settings);
    expectVerified(boxed, result, "infeasible");
    expect(result.message).toContain("even without integrality");
    expect(result.certificate?.type).toBe("farkas");
  });

  it("names crossed bounds", () => {
    const problem = { lower: [2], upper: [1], integer: [0], names: { columns: ["crates"] } };
    expect(solveInteger(problem, settings).message).toContain('"crates"');
  });

  it("is unbounded only if there is an integer point", () => {
    const rows = { A: [[0, 3, 1]], rowLower: [1], rowUpper: [1], integer: [0, 1] };
    const problem = { ...rows, c: [-1, 0, 0], lower: [0, 0, 0], upper: [Infinity, 5, 1] };
    const result = solveInteger(problem, settings);
    expectVerified(problem, result, "unbounded");
    expect(result).toMatchObject({ feasible: true, bound: -Infinity });
    const narrow = { ...problem, upper: [Infinity, 5, 0.5] };
    expect(solveInteger(narrow, settings).status).toBe("infeasible");
  });

  it("refuses an indefinite H over general integers", () => {
    const problem = { H: [[-1]], lower: [0], upper: [3], integer: [0] };
    expect(solveInteger(problem, settings).status).toBe("indefinite");
    expect(solveInteger({ ...problem, upper: [1] }, settings).objective).toBe(-0.5);
  });

  it("takes H as a factor", () => {
    const problem = { c: [-7.4, -3], H: { factor: [[2, 1]] }, lower: [0, 0], integer: [0, 1] };
    expectClose(solveInteger(problem, settings).x, [2, 0], 0);
  });

  it.each([
    [{ nodeLimit: 40 }, "node-limit"],
    [{ timeLimit: 0 }, "time-limit"],
    [{ shouldStop: () => true }, "stopped"],
  ])("keeps the best solution and a true bound at the limit %j", (limit, status) => {
    const problem = marketSplit(4, 30);
    const incumbent = Array(38).fill(0);
    const result = solveInteger(problem, { ...settings, ...limit, incumbent });
    expect(result).toMatchObject({ status, feasible: true });
    expect(result.message).not.toMatch(/continue/);
    expect(result.nodes).toBeLessThanOrEqual(40);
    expect(result.bound).toBeLessThanOrEqual(1e-9);
  });

  it("stops within a wide gap", () => {
    const result = solveInteger(example, { ...settings, gap: 0.01 });
    expectVerified(example, result);
    expect(result.gap).toBeLessThanOrEqual(0.01);
    expect(result.bound).toBeLessThanOrEqual(-1847518);
  });
});

describe("the caller's side", () => {
  it("hears of each better solution, and changes nothing by listening", () => {
    const problem = marketSplit(2, 14);
    const events: SolverEvent[] = [];
    const result = solveInteger(problem, { onEvent: (event) => void events.push(event) });
    expect({ ...solveInteger(problem), seconds: 0 }).toEqual({ ...result, seconds: 0 });
    expect([events[0].type, events.at(-1)?.type]).toEqual(["begin", "end"]);
    let last = Infinity;
    for (const event of events) {
      if ("bound" in event) expect(event.bound).toBeLessThanOrEqual(result.objective + 1e-9);
      if (event.type !== "search-solution") continue;
      expect(dot(problem.c as number[], event.x)).toBeCloseTo(event.objective, 9);
      expect(event.objective).toBeLessThan(last);
      last = event.objective;
    }
    expect(last).toBeCloseTo(result.objective, 9);
  });

  it("starts from an incumbent, and is warned of one that is no solution", () => {
    const started = solveInteger(example, { incumbent: integerExample.x, nodeLimit: 0 });
    expectClose([started.objective], [-1847518], 1e-12);
    const result = solveInteger(example, { incumbent: Array(7).fill(0) });
    expect(result.status).toBe("optimal");
    expect(result.warnings).toEqual([expect.stringContaining("incumbent")]);
  });

  it.each([
    { priorities: [1] },
    { incumbent: Array(7).fill(NaN) },
    { gap: -1 },
    { start: { x: [] } },
  ])("is told what is wrong with %j", (settings) => {
    expect(() => solveInteger(example, settings)).toThrow(QpError);
    expect(() => solveInteger(example, settings)).toThrow(Object.keys(settings)[0]);
  });
});
