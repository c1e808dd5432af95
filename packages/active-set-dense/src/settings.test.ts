import {
  State,
  type DenseIterate,
  type DenseIterationEvent,
  type DenseSettings,
  type Problem,
  type SolverEvent,
} from "@qp/core";
import { beale, denseExample, expectClose, expectVerified, plantedProblem } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { solveDense } from "./index.js";

function trace(problem: Problem, settings: DenseSettings = {}) {
  const events: SolverEvent[] = [];
  const lines: (DenseIterationEvent & DenseIterate)[] = [];
  const onEvent = (event: SolverEvent) => {
    events.push(event);
    if (event.type === "dense-iteration") lines.push({ ...event, ...event.iterate() });
  };
  const result = solveDense(problem, { ...settings, onEvent });
  const corrections = events.flatMap((event) => (event.type === "dense-correction" ? [event] : []));
  return { result, events, lines, corrections };
}

const identity = (n: number) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => Number(i === j)));
const planted = plantedProblem(11, { n: 14, m: 18, degenerate: 0.3 }).problem;

describe("each setting changes what the solver does:", () => {
  it("algorithm", () => {
    const used = (problem: Problem, settings: DenseSettings) =>
      trace(problem, settings).lines[1].algorithm;
    const semidefinite = plantedProblem(11, { n: 14, m: 18, rank: 5 }).problem;
    expect([
      used(planted, {}),
      used(planted, { algorithm: "primal" }),
      used(planted, { crashTolerance: 0.1 }),
    ]).toEqual(["dual", "primal", "primal"]);
    expect([used(semidefinite, {}), used(semidefinite, { algorithm: "dual" })]).toEqual([
      "primal",
      "dual",
    ]);
    expect(solveDense(denseExample.problem, { algorithm: "dual" }).warnings[0]).toMatch(
      /needs a convex/,
    );
    expect(solveDense(planted, { algorithm: "dual", crashTolerance: 0.1 }).warnings[0]).toMatch(
      /crashTolerance/,
    );
  });

  it("startMode", () => {
    const start = solveDense(planted);
    const away = { ...start, x: undefined };
    expect(solveDense(planted, { start: away, algorithm: "primal" }).iterations).toBeLessThan(2);
    expect(solveDense(planted, { start: away, startMode: "cold" }).iterations).toBe(
      start.iterations,
    );
    expect(() => solveDense(planted, { startMode: "warm" })).toThrow(/needs states/);
  });

  it("crashTolerance", () => {
    const problem = { H: identity(2), lower: [0, 0], A: [[1, 1]], rowUpper: [1.1] };
    const first = (crashTolerance: number) => [
      ...trace(problem, { crashTolerance, start: { x: [0.05, 1] } }).lines[0].states,
    ];
    expect(first(0.01)).toEqual([State.Inactive, State.Inactive, State.Inactive]);
    expect(first(0.1)).toEqual([State.AtLower, State.Inactive, State.AtUpper]);
  });

  it("the iteration limit of each phase", () => {
    const { lines } = trace(planted, { algorithm: "primal" });
    const phase1 = lines.findIndex((line) => line.violations === 0);
    expect(phase1).toBeGreaterThan(2);
    expect(solveDense(planted, { feasibilityIterationLimit: 2 })).toMatchObject({
      status: "iteration-limit",
      iterations: 2,
      feasible: false,
    });
    expect(solveDense(planted, { feasibilityIterationLimit: 99, iterationLimit: 1 })).toMatchObject(
      { iterations: phase1 + 1, feasible: true },
    );
  });

  it.each(["auto", "dual"])("no iteration at all, when phase 1 may have none (%s)", (algorithm) => {
    const problem = { H: [[1]], c: [-4], A: [[1]], rowLower: [-5], rowUpper: [1] };
    for (const x of [[0], [-9]]) {
      const result = solveDense(problem, { algorithm, feasibilityIterationLimit: 0, start: { x } });
      expect(result).toMatchObject({ status: "iteration-limit", iterations: 0 });
    }
  });

  it("minimizeInfeasibility", () => {
    const problem = { c: [0], upper: [0], A: [[2], [3]], rowLower: [2, 3] };
    expect(solveDense(problem).infeasibility).toBe(5);
    const least = solveDense(problem, { minimizeInfeasibility: true });
    expectVerified(problem, least, "infeasible");
    expect(least.infeasibility).toBeCloseTo(1, 12);
    expect(least.columnState[0]).toBe(State.AboveUpper);
  });

  it.each(["primal", "dual"] as const)("feasibilityTolerance, by the %s method", (algorithm) => {
    const problem = { H: [[1]], A: [[1], [1]], rowLower: [1, -9], rowUpper: [9, 1 - 1e-4] };
    expect(solveDense(problem, { algorithm }).status).toBe("infeasible");
    expect(solveDense(problem, { algorithm, feasibilityTolerance: 1e-3 }).status).toBe("optimal");
  });

  it("optimalityTolerance", () => {
    const problem = { c: [1, -1e-4], A: [[1, 1]], lower: [1, 0], upper: [2, 1] };
    expect([
      solveDense(problem).x[1],
      solveDense(problem, { optimalityTolerance: 1e-3 }).x[1],
    ]).toEqual([1, 0]);
  });

  it("infiniteBound and infiniteStep", () => {
    const problem = { c: [-1], lower: [0], upper: [1e6] };
    expect(
      [{}, { infiniteBound: 1e6 }, { infiniteStep: 1e5 }].map(
        (settings) => solveDense(problem, settings).status,
      ),
    ).toEqual(["optimal", "unbounded", "unbounded"]);
  });

  it("superbasicsLimit", () => {
    const problem = { H: identity(4), c: [1, 2, 3, 4] };
    const limited = solveDense(problem, { superbasicsLimit: 3 });
    expect(limited.status).toBe("superbasics-limit");
    expect(solveDense(problem, { superbasicsLimit: 4, start: limited }).status).toBe("optimal");
  });

  it("rankTolerance, on the squares of R's diagonal", () => {
    const problem = {
      H: [
        [1, 0],
        [0, 1e-4],
      ],
      c: [1, 1],
    };
    const { lines, result } = trace(problem, { rankTolerance: 1e-3 });
    expect([
      trace(problem, { rankTolerance: 1e-5 }).lines[0].artificials,
      lines[0].artificials,
    ]).toEqual([0, 1]);
    expect([...lines[0].artificialMultipliers].map(Math.abs)).toEqual([1]);
    expect(lines.at(-1)?.released).toEqual({ index: 0, kind: "artificial" });
    expectClose(result.x, [-1, -1e4], 1e-12);
  });

  it("expandFrequency, whose cycle grows by 10 at each reset", () => {
    const { corrections } = trace(plantedProblem(2, { n: 30, m: 40 }).problem, {
      expandFrequency: 3,
    });
    expect(
      corrections
        .filter(({ reason }) => reason === "reset")
        .slice(0, 3)
        .map(({ iteration }) => iteration),
    ).toEqual([3, 16, 39]);
  });

  it("checkFrequency, which refactorizes when the working rows have drifted", () => {
    const drifts = (checkFrequency: number) =>
      trace(planted, { checkFrequency, feasibilityTolerance: 2e-16 }).corrections.some(
        ({ reason }) => reason === "refactorization",
      );
    expect([drifts(1), drifts(0)]).toEqual([true, false]);
  });
});

describe("degenerate and ill-conditioned working sets", () => {
  const kuhn = {
    c: [-2, -3, 1, 12],
    A: [
      [-2, -9, 1, 9],
      [1 / 3, 1, -1 / 3, -2],
      [2, 3, -1, -12],
    ],
    rowUpper: [0, 0, 2],
    lower: [0, 0, 0, 0],
  };

  it.each([
    ["Beale", beale, -0.05],
    ["Kuhn", kuhn, -2],
  ])("%s's LP does not cycle, and every step is positive", (_, problem, objective) => {
    const { result, lines, corrections } = trace(problem);
    expectVerified(problem, result);
    expect(result.objective).toBeCloseTo(objective, 13);
    expect(lines.slice(1).every(({ step }) => step > 0)).toBe(true);
    expect(corrections.filter(({ reason }) => reason === "reset").length).toBeLessThanOrEqual(2);
    expect(trace(problem, { expandFrequency: 0 }).lines[1].step).toBe(0);
    expect(solveDense(problem, { algorithm: "dual" }).objective).toBeCloseTo(objective, 13);
  });

  it("a reset puts variables back on their bounds, and refines x", () => {
    const problem = {
      c: [-1, 0, 0],
      A: [
        [1, 1, 0],
        [1, 0, 1],
      ],
      rowLower: [0, 1],
      rowUpper: [0, 1],
      lower: [0, 0, 0],
    };
    const { result, corrections } = trace(problem, {
      start: { x: [0, 0, 1], columnState: [1, 0, 0], rowState: [3, 3] },
    });
    expect(corrections.map(({ reason, moved }) => [reason, moved])).toEqual([
      ["reset", 1],
      ["refinement", 1],
    ]);
    expect(result.x[1]).toBe(0);
  });

  it("an LP starts from a vertex of temporary bounds, and keeps those that it need not release", () => {
    const { result, lines } = trace({ c: [1, 0], A: [[1, 0]], rowLower: [-5] });
    expect([...lines[0].states]).toEqual([State.Held, State.Held, State.Inactive]);
    expect(lines[1]).toMatchObject({
      released: { index: 0, kind: "temporary" },
      added: { index: 2, kind: "lower" },
    });
    expect([result.columnState[1], result.unique]).toEqual([State.Held, false]);
  });

  it("a cold start leaves out a nearly parallel row, and one that must join draws a warning", () => {
    const problem = {
      c: [0, -1],
      A: [
        [1, 0],
        [1, 1e-10],
      ],
      rowLower: [0, -1],
      rowUpper: [0, 0],
      names: { rows: ["a", "b"] },
    };
    const { result, lines } = trace(problem);
    expect(lines[0].workingRows).toBe(1);
    expect(result.warnings).toEqual([expect.stringContaining('nearly singular with row "b"')]);
  });
});

describe("events", () => {
  it.each(["primal", "dual"] as const)("tell of every iteration of the %s method", (algorithm) => {
    const { result, events, lines } = trace(planted, { algorithm });
    expect(events[0]).toMatchObject({
      type: "begin",
      method: "dense",
      variables: 14,
      rows: 18,
      settings: { algorithm },
    });
    expect(events.at(-1)).toEqual({
      type: "end",
      status: "optimal",
      iterations: result.iterations,
    });
    expect(lines.map(({ iteration }) => iteration)).toEqual(lines.map((_, k) => k));
    lines.slice(1).forEach((line, k) => {
      const change =
        Number(line.added !== undefined) -
        Number(line.released !== undefined && line.released.kind !== "artificial");
      expect(line.workingBounds + line.workingRows).toBe(
        lines[k].workingBounds + lines[k].workingRows + change,
      );
    });
    const last = lines[lines.length - 1];
    expect(last.objective).toBeCloseTo(result.objective, 8);
    expectClose(last.multipliers, [...result.columnDual, ...result.rowDual], 1e-7);
    expect({ ...solveDense(planted, { algorithm }), seconds: 0 }).toEqual({
      ...result,
      seconds: 0,
    });
  });

  it("show T, R and the curvature", () => {
    const problem = {
      H: [
        [4, 0, 0],
        [0, 4, 0],
        [0, 0, -1],
      ],
      c: [1, 1, -1],
      A: [[3, 4, 0]],
      rowLower: [5],
      rowUpper: [5],
      lower: [-9, -9, 0],
      upper: [9, 9, 1],
    };
    const [first] = trace(problem).lines;
    expectClose([Math.abs(first.T[0][0]), first.R[0][0], first.freedom], [5, 2, 1], 1e-14);
    const saddle = {
      H: [
        [1, 0],
        [0, -4],
      ],
      c: [0, -1],
      A: [[-1, 1]],
      rowUpper: [1],
      lower: [-9, -9],
      upper: [9, 9],
    };
    expect(trace(saddle).lines[1].curvature).toBeCloseTo(-1.5, 12);
  });
});
