import { State, type Problem, type Result, type SolverEvent } from "@qp/core";
import { describe, expect, it } from "vitest";
import {
  createLog,
  csvReport,
  htmlReport,
  summaryReport,
  Trace,
  type LogOptions,
} from "./index.js";
import { problemReport, progressText } from "./internal.js";
import { displayWidth } from "./text/printable.js";

// minimize x² − 4x + y² subject to x + y ≥ −5, x ≤ 1, z ≥ 0; z has no cost.
const problem: Problem = {
  H: [
    [2, 0],
    [0, 2],
  ],
  c: [-4, 0, 0],
  A: [[1, 1, 0]],
  rowLower: [-5],
  lower: [-Infinity, -Infinity, 0],
  upper: [1, Infinity, Infinity],
};
const result: Result = {
  status: "optimal",
  message: "Found an optimal solution.",
  feasible: true,
  objective: -3,
  infeasibility: 0,
  violations: 0,
  x: Float64Array.of(1, 0, 0),
  rowActivity: Float64Array.of(1),
  columnDual: Float64Array.of(-2, 0, 0),
  rowDual: Float64Array.of(0),
  columnState: Int8Array.of(State.AtUpper, State.Superbasic, State.AtLower),
  rowState: Int8Array.of(State.Inactive),
  unique: false,
  iterations: 1,
  seconds: 0.01,
  method: "sparse",
  warnings: [],
};

const begin: SolverEvent = {
  type: "begin",
  method: "sparse",
  variables: 3,
  rows: 1,
  integers: 0,
  quadratic: true,
  settings: { luFactorTolerance: 10 },
};
const step = (iteration: number, size: number) =>
  ({
    algorithm: "primal",
    iteration,
    step: size,
    violations: 0,
    infeasibility: 0,
    objective: -size,
    reducedGradientNorm: size,
  }) as const;
const sparseStep = (iteration: number, size: number): SolverEvent => ({
  type: "sparse-iteration",
  ...step(iteration, size),
  entering: 0,
  pivot: -size,
});
const denseStep = (iteration: number, size: number): SolverEvent => ({
  type: "dense-iteration",
  ...step(iteration, size),
  added: { index: 3, kind: "lower" },
  workingBounds: 1,
  workingRows: 1,
  artificials: 0,
  freedom: 1,
  conditionT: size,
  iterate: () => expect.unreachable("only the two highest levels need the vectors"),
});
const crash: SolverEvent = {
  type: "crash",
  slacks: 1,
  free: 0,
  preferred: 0,
  unit: 0,
  double: 0,
  triangle: 0,
  pad: 0,
};

function logOf(
  events: SolverEvent[],
  options: LogOptions,
  sink = "write",
  outcome = result,
): string {
  const lines: string[] = [];
  const log = createLog(problem, { ...options, [sink]: (line: string) => lines.push(line) });
  events.forEach(log.onEvent);
  log.finish(outcome);
  return lines.join("\n");
}

const cellsOf = (text: string, start: string) =>
  text
    .split("\n")
    .find((line) => line.startsWith(start))
    ?.split(/\s+/);

describe("the log", () => {
  const PARTS = {
    settings: /LU Factor Tolerance +10/,
    short: /Itn +Step/,
    long: /Itn +pp/,
    table: /Constrnt/,
    listing: /Slack Activity/,
    statistics: /Crash +Slacks +1/,
  };
  it.each([
    [0, "write", []],
    [1, "write", ["table"]],
    [5, "write", ["short"]],
    [20, "write", ["settings", "short", "table"]],
    [10, "monitor", ["settings", "long", "listing"]],
    [20, "monitor", ["settings", "long", "listing", "statistics"]],
  ])("at level %d gives %s its parts", (printLevel, sink, parts) => {
    const text = logOf([begin, crash, sparseStep(1, 2)], { printLevel }, sink);
    expect(
      Object.entries(PARTS).flatMap(([part, sign]) => (sign.test(text) ? [part] : [])),
    ).toEqual(parts);
  });

  it.each([
    [sparseStep, "iterations", 80],
    [sparseStep, "iterations-long", 120],
    [denseStep, "iterations", 80],
    [denseStep, "iterations-long", 120],
  ] as const)("keeps its columns for extreme numbers, case %#", (event, printLevel, width) => {
    const text = logOf([event(1, 1), event(123456789, 1.2345e-300), event(3, 9.9999e299)], {
      printLevel,
    });
    const [heading, ...lines] = text
      .slice(text.search(/^ *Itn/m))
      .split("\n")
      .slice(0, 4);
    expect(heading.length).toBeLessThanOrEqual(width);
    expect(new Set(lines.map((line) => line.length)).size).toBe(1);
  });

  it("numbers constraints from 1, with the rows after the variables", () => {
    expect(logOf([denseStep(1, 1)], { printLevel: "iterations" })).toMatch(/^ +1 +0 +4L /m);
  });

  it("tabulates the solution as each solver does", () => {
    const sparse = logOf([], { printLevel: 1 });
    expect(cellsOf(sparse, "x1")).toEqual(["x1", "UL", "1", "None", "1", "-2", "."]);
    expect(cellsOf(sparse, "x2")).toEqual(["x2", "SBS", ".", "None", "None", "."]);
    expect(cellsOf(sparse, "x3")?.slice(1, 3)).toEqual(["A", "LL"]);
    const dense = logOf([], { printLevel: 1 }, "write", { ...result, method: "dense" });
    expect(cellsOf(dense, "L 1")).toEqual(["L", "1", "FR", "1", "-5", "None", "0", "6"]);
  });

  it("marks a dual of the wrong sign, and a violated bound", () => {
    const wrong = {
      ...result,
      columnDual: Float64Array.of(2, 0, 0),
      rowState: Int8Array.of(State.BelowLower),
    };
    const text = logOf([], { printLevel: 1 }, "write", wrong);
    expect([cellsOf(text, "x1")?.[1], cellsOf(text, "r1")?.[1]]).toEqual(["N", "I"]);
  });
});

describe("names stay text", () => {
  const named = {
    ...problem,
    names: {
      problem: "</title><b>",
      columns: ["=1+1", '<img src="x">', "数量\x1b[2J"],
      rows: ["a,\nb"],
    },
  };

  it("on a terminal, in line", () => {
    const text = summaryReport(named, result);
    expect(text).not.toContain("\x1b");
    const widths = text
      .split("\n")
      .filter((line) => / at (lower|upper)$/.test(line))
      .map(displayWidth);
    expect(widths).toEqual([widths[0], widths[0]]);
  });

  it("in CSV", () => {
    const lines = csvReport(named, result).split("\n");
    expect(lines[2]).toBe(`variable,"'=1+1",1,,1,-2,at upper`);
    expect(lines[3]).toMatch(/^variable,"<img src=""x"">",/);
    expect(lines).toHaveLength(7);
  });

  it("in HTML, which asks for nothing else", () => {
    const html = htmlReport(named, result);
    expect(html).not.toMatch(/<img|<b>|<script|<link|url\(|https?:/);
    expect(html).toContain("&#60;img");
  });
});

it("summarizes from the problem's data, not from what the result says of itself", () => {
  expect(summaryReport(problem, result)).toMatch(/Residuals +feasibility 0, optimality 0\n/);
  expect(summaryReport(problem, { ...result, columnDual: Float64Array.of(-1, 0, 0) })).not.toMatch(
    /optimality 0\n/,
  );
});

it("plots a bounded number of points, with the first and the last", () => {
  const trace = new Trace();
  for (let k = 1; k <= 12345; k++) trace.onEvent(sparseStep(k, k));
  const { points } = trace.plots()[0].curves[0];
  expect(points.length).toBeLessThanOrEqual(1000);
  expect([points[0], points.at(-1)]).toEqual([
    [1, -1],
    [12345, -12345],
  ]);
  expect(htmlReport(problem, result, { plots: trace.plots() })).toContain("Progress");
});

it("ends the log of a search with a table of its parts, from level 10", () => {
  const none = { calls: 1, work: 20.4, bounds: 0, conflicts: 0, cuts: 0, solutions: 0 };
  const parts = [
    { ...none, kind: "separator", name: "gomory", cuts: 7 },
    { ...none, kind: "heuristic", name: "diving", work: 12_345_678, solutions: 2 },
    { ...none, kind: "separator", name: "clique" },
  ] as const;
  const linesAt = (printLevel: number) => {
    const lines: string[] = [];
    const log = createLog(problem, { printLevel, write: (line) => lines.push(line) });
    log.onEvent({ type: "search-statistics", parts: [...parts] });
    return lines;
  };
  expect(linesAt(5)).toEqual([]);
  expect(linesAt(10)).toEqual([
    "Part       Name    Calls    Work  Bounds  Conflicts  Cuts  Solutions",
    "separator  gomory      1      20       0          0     7          0",
    "separator  clique      1      20       0          0     0          0",
    "heuristic  diving      1  12346k       0          0     0          2",
  ]);
});

it("leads the progress of a search with its gap", () => {
  const event = {
    type: "search-progress",
    nodes: 1200,
    open: 3,
    depth: 2,
    objective: 10,
    bound: 9,
    gap: 0.1,
    iterations: 9,
    seconds: 1,
  } as const;
  expect(progressText(event)).toBe("gap 10%  best 10  bound 9  1,200 nodes, 3 open");
});

it("advises on scaling only where the ranges are wide, and says where", () => {
  expect(problemReport(problem)).toMatch(/nothing needs rescaling/);
  expect(problemReport({ A: [[1e-5, 1e7]] }).replace(/\s+/g, " ")).toMatch(/span 12 orders/);
});

describe("a search that was stopped", () => {
  const stopped = (bound: number, objective: number): string =>
    summaryReport(problem, {
      ...result,
      status: "stopped",
      message: "Stopped on request.",
      nodes: 9,
      gap: 1,
      bound,
      objective,
    });

  it("names its outcome once", () => {
    expect(stopped(0, 4)).toMatch(/Outcome +Stopped on request\.\n/);
  });

  it("has a bound of 0 if it is negligible beside the objective", () => {
    expect(stopped(1.8e-12, 4)).toMatch(/Bound +0, gap/);
    expect(stopped(1.8e-12, 3e-12)).toMatch(/Bound +1.8e-12, gap/);
  });
});
