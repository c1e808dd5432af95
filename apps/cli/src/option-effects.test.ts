// No option is accepted and then ignored. Each is given as text, and must change what a solver does
// on at least one of a few problems: its result, or its events other than the list of settings.
import type { Problem, SolveSettings } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { describeOptions, parseOptions } from "@qp/options";
import { solve } from "@qp/solver";
import { denseExample, integerExample, plantedProblem, sparseExample } from "@qp/testing";
import { describe, expect, it } from "vitest";

/** A planted problem with its rows in very different units. */
function uneven(seed: number, rank: number, degenerate = 0): Problem {
  const { problem } = plantedProblem(seed, { n: 40, m: 30, rank, density: 0.25, degenerate });
  const scaled = (value: number, i: number) => value * 7 ** (i % 4);
  const A = problem.A.map((row, i) => row.map((value) => scaled(value, i)));
  return {
    ...problem,
    A,
    rowLower: problem.rowLower.map(scaled),
    rowUpper: problem.rowUpper.map(scaled),
  };
}

function knapsacks(seed: number): Problem {
  const random = seededRandom(seed);
  const draw = () => Array.from({ length: 20 }, () => 1 + Math.floor(50 * random()));
  const each = (value: number) => Array(20).fill(value);
  const integer = each(0).map((_, j) => j);
  return {
    sense: "maximize",
    c: draw(),
    A: [draw(), draw(), draw()],
    rowUpper: [201, 230, 250],
    lower: each(0),
    upper: each(1),
    integer,
  };
}

const CONTINUOUS: Problem[] = [
  sparseExample.problem,
  denseExample.problem,
  uneven(1, 0),
  uneven(2, 10),
  uneven(3, 0, 0.5),
  uneven(4, 40),
  {
    sense: "maximize",
    c: [1, 1],
    A: [
      [1, 1],
      [1, -1],
    ],
    rowLower: [-9, 1e-3],
    rowUpper: [1e6, 9],
    lower: [0, 0],
  },
  { upper: [0], A: [[2], [3]], rowLower: [2, 3] },
  {
    H: [
      [1, 0],
      [0, 1e-3],
    ],
    c: [-1, -1],
  },
  {
    c: [1, 1],
    A: [
      [1, 0],
      [1, 1],
    ],
    rowLower: [1, 3],
    lower: [-0.1, -0.1],
    upper: [9, 9],
  },
];
const INTEGER: Problem[] = [integerExample.problem, knapsacks(1), knapsacks(2)];

const GROUPS: { context: string; problems: Problem[]; options: string[] }[] = [
  {
    context: "",
    problems: CONTINUOUS,
    options: ["Method = interior", "Time Limit = 0"],
  },
  { context: "Method interior", problems: CONTINUOUS, options: ["Crossover = No"] },
  {
    context: "Method sparse\nPresolve Yes",
    problems: CONTINUOUS,
    options: ["Presolve = No", "Algorithm = primal"],
  },
  {
    context: "Method sparse\nAlgorithm primal\nPresolve No\nCrash Option 2",
    problems: CONTINUOUS,
    options: [
      "Crash Option = 0",
      "Crash Tolerance = 0.9",
      "Expand Frequency = 2",
      "Factorization Frequency = 2",
      "Feasibility Tolerance = 0.1",
      "Infinite Bound Size = 100",
      "Infinite Step Size = 10",
      "Iteration Limit = 1",
      "LU Factor Tolerance = 1",
      "LU Update Tolerance = 1",
      "LU Singularity Tolerance = 0.1",
      "Minimize",
      "Maximize",
      "Optimality Tolerance = 0.5",
      "Partial Price = 4",
      "Pivot Tolerance = 0.3",
      "Rank Tolerance = 0.9",
      "Scale Option = 0",
      "Scale Tolerance = 0.01",
      "Superbasics Limit = 1",
    ],
  },
  {
    context: "Method dense\nAlgorithm primal\nPresolve No",
    problems: CONTINUOUS,
    options: [
      "prob = Nag_LP",
      "start = Nag_Warm",
      "fmax_iter = 0",
      "max_iter = 1",
      "min_infeas = Nag_TRUE",
      "crash_tol = 0.9",
      "ftol = 0.1",
      "optim_tol = 0.5",
      "reset_ftol = 1",
      "fcheck = 1",
      "inf_bound = 100",
      "inf_step = 10",
      "hrows = 1",
      "max_df = 1",
      "rank_tol = 0.9",
    ],
  },
  {
    context: "",
    problems: INTEGER,
    options: [
      "Search = classic",
      "Gap = 0.5",
      "Cutoff = -1847600",
      "Node Limit = 1",
      "Depth Limit = 1",
      "Node Selection = depth-first",
      "Branching = in-order",
      "Branch Side = random",
      "Cuts = No",
      "Heuristics = No",
      "Propagation = No",
    ],
  },
  {
    context: "",
    problems: [{ H: [[-2]], c: [1], lower: [0], upper: [3] }],
    options: ["Global = Yes"],
  },
  { context: "Search classic\nBranch Side random", problems: INTEGER, options: ["Seed = 5"] },
];

function behaviour(problem: Problem, settings: SolveSettings): string {
  const seen: unknown[] = [];
  try {
    const { warnings, ...result } = solve(problem, {
      ...settings,
      // The search's progress is paced by the clock.
      onEvent: (event) =>
        void (event.type === "begin" || event.type === "search-progress" || seen.push(event)),
    });
    seen.push(result);
  } catch (error) {
    seen.push((error as Error).message);
  }
  return JSON.stringify(seen, (key, value) => (key === "seconds" ? undefined : value));
}

describe.each(GROUPS)("beside $context", ({ context, problems, options }) => {
  const run = (problem: Problem, option: string) => {
    const { settings, warnings } = parseOptions(`${context}\n${option}`);
    expect(warnings).toEqual([]);
    return behaviour(problem, settings);
  };

  it("a solve repeats itself", () => {
    for (const problem of problems) expect(run(problem, "")).toBe(run(problem, ""));
  });

  it.each(options)("%s changes the solve", (option) => {
    expect(problems.some((problem) => run(problem, option) !== run(problem, ""))).toBe(true);
  });
});

it("tries every option that a solver takes", () => {
  const tried = GROUPS.flatMap(({ options }) => options.map((option) => option.split(" =")[0]));
  const untried = describeOptions().filter(({ keyword }) => !tried.includes(keyword));
  const printing = [
    "Defaults",
    "List",
    "Nolist",
    "Monitoring File",
    "Print Level",
    "list",
    "print_level",
    "outfile",
  ];
  // The check acts only on a factorization that has gone bad, which the sparse solver's tests supply.
  expect(untried.map(({ keyword }) => keyword)).toEqual(["Check Frequency", ...printing]);
});

it.each([
  ["h02cg", "sparse"],
  ["e04nfc", "dense"],
] as const)("the table gives the defaults that the solver uses for %s", (family, method) => {
  let inForce: Record<string, unknown> = {};
  solve(sparseExample.problem, {
    method,
    onEvent: (event) => void (event.type === "begin" && (inForce = event.settings)),
  });
  const stated = describeOptions().filter(
    (option) =>
      option.family === family &&
      (option.setting ?? "") in inForce &&
      Number.isFinite(Number(option.default)),
  );
  expect(stated.length).toBeGreaterThan(2);
  expect(inForce).toMatchObject(
    Object.fromEntries(stated.map((option) => [option.setting, Number(option.default)])),
  );
});
