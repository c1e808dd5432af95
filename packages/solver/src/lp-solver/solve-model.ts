// Solves a JSON model of javascript-lp-solver, and answers in that package's shape.
import { QpError, type Problem, type Result, type SolveSettings } from "@qp/core";
import { Budget, show, Tolerance } from "@qp/core/internal";
import { readLpSolverModel } from "@qp/formats/internal";
import { inOrderOfPriority, runSolves } from "../priorities.js";
import { solve } from "../solve.js";

type Flags = Record<string, number | boolean>;

interface Options {
  /** An integer search may end within this fraction of the bound. */
  tolerance?: number;
  /** An integer search ends after so many milliseconds. */
  timeout?: number;
}

/** A model of javascript-lp-solver. Variables are at least 0 unless they are `unrestricted`. */
export interface LpSolverModel extends Options {
  name?: string;
  /** An attribute or a variable; or several attributes, each with "min" or "max". */
  optimize?: string | Record<string, string>;
  /** "min", the default, or "max". */
  opType?: string;
  /** A constraint with a weight or a priority is soft. */
  constraints: Record<
    string,
    { min?: number; max?: number; equal?: number; weight?: number; priority?: number | string }
  >;
  variables: Record<string, Record<string, number | undefined>>;
  ints?: Flags;
  binaries?: Flags;
  unrestricted?: Flags;
  options?: Options & Record<string, unknown>;
}

/** The outcome, and by name each variable that is not 0. */
export type LpSolverAnswer = {
  feasible: boolean;
  result: number;
  bounded: boolean;
  isIntegral?: boolean;
} & Record<string, number>;

interface FullAnswer {
  feasible: boolean;
  evaluation: number;
  bounded: boolean;
  solutionSet: Record<string, number>;
}

/** The best point for each of several objectives, and one at which each has its mean over those. */
interface Compromise {
  midpoint: LpSolverAnswer;
  vertices: Record<string, number>[];
  ranges: Record<string, { min: number; max: number }>;
}

/** A search tries for the optimum itself for so many nodes, before it settles for the tolerance. */
const EXACT_NODES = 200;

/** Solves the model. Numbers in the answer are rounded to a multiple of `precision`. */
export function Solve(
  model: LpSolverModel & { optimize?: string },
  precision?: number,
  full?: false,
): LpSolverAnswer;
export function Solve(model: LpSolverModel, precision: number | undefined, full: true): FullAnswer;
export function Solve(model: LpSolverModel, precision?: number): LpSolverAnswer | Compromise;
export function Solve(
  model: LpSolverModel,
  precision?: number,
  full = false,
): LpSolverAnswer | FullAnswer | Compromise {
  const scale = Math.round(1 / (requireAmount(precision, "precision") || 1e-8)) || 1;
  const round = (value: number): number =>
    Math.abs(value * scale) < 2 ** 52 ? Math.round(value * scale) / scale + 0 : value;
  const goals = typeof model?.optimize === "object" ? Object.entries(model.optimize ?? {}) : [];
  if (goals.length > 1) return compromise(model, goals, round);
  const outcome = solveModel(model);
  if (!full) return answerOf(outcome, round);
  const { feasible, bounded, result, values } = outcome;
  return { feasible, bounded, evaluation: round(result), solutionSet: nonzeros(values, round) };
}

interface Outcome {
  feasible: boolean;
  result: number;
  bounded: boolean;
  isIntegral: boolean;
  values: [name: string, value: number][];
}

type Round = (value: number) => number;

function solveModel(model: LpSolverModel): Outcome {
  const { problem, penalties } = readLpSolverModel(model, Tolerance.infiniteBound);
  const isInteger = problem.integer !== undefined;
  const tolerance = requireAmount(model.tolerance || model.options?.tolerance, "tolerance");
  const timeout = requireAmount(model.options?.timeout || model.timeout, "timeout");
  const settings = isInteger && timeout > 0 ? { timeLimit: timeout / 1000 } : {};
  const solves = inOrderOfPriority(
    problem,
    penalties.map((c) => ({ c })),
    settings,
    isInteger,
  );
  const { status, message, feasible, x } = runSolves(
    solves,
    isInteger && tolerance > 0 ? within(tolerance) : solve,
  );
  // The answer has no way to say that the solver could not decide.
  if (!["optimal", "infeasible", "unbounded", "time-limit"].includes(status))
    throw new Error(message);
  const none = { feasible, result: 0, bounded: true, isIntegral: false, values: [] };
  if (status === "unbounded")
    return {
      ...none,
      feasible: true,
      bounded: false,
      result: problem.sense === "maximize" ? Infinity : -Infinity,
    };
  if (!feasible) return none;
  const result = x.reduce((total, value, j) => total + value * (problem.c?.[j] ?? 0), 0);
  const values = (problem.names?.columns ?? []).map((name, j): [string, number] => [name, x[j]]);
  return { ...none, result, isIntegral: isInteger, values };
}

/** The tolerance is a fraction of the bound, whereas `gap` is one of the objective. */
function within(tolerance: number): (problem: Problem, settings: SolveSettings) => Result {
  return (problem, settings) => {
    const budget = new Budget(settings);
    const first = solve(problem, { ...settings, nodeLimit: EXACT_NODES });
    if (first.status !== "node-limit") return first;
    const gap = tolerance / (1 + tolerance);
    if (first.feasible && (first.gap ?? Infinity) <= gap) return { ...first, status: "optimal" };
    const incumbent = first.feasible ? first.x : undefined;
    return solve(problem, { ...settings, gap, incumbent, timeLimit: budget.remaining });
  };
}

function nonzeros(values: Outcome["values"], round: Round): Record<string, number> {
  return Object.fromEntries(
    values.map(([name, value]) => [name, round(value)]).filter(([, value]) => value !== 0),
  );
}

function answerOf(
  { feasible, result, bounded, isIntegral, values }: Outcome,
  round: Round,
): LpSolverAnswer {
  const outcome = { feasible, result: round(result), bounded, ...(isIntegral && { isIntegral }) };
  return { ...outcome, ...nonzeros(values, round) } as LpSolverAnswer;
}

function compromise(
  model: LpSolverModel,
  goals: [name: string, opType: string][],
  round: Round,
): Compromise {
  const corners = new Map<string, Map<string, number>>();
  for (const [optimize, opType] of goals) {
    const outcome = solveModel({ ...model, optimize, opType });
    if (!outcome.feasible || !outcome.bounded)
      return { midpoint: answerOf(outcome, round), vertices: [], ranges: {} };
    const totalOf = (goal: string): number =>
      outcome.values.reduce(
        (total, [name, value]) => total + value * (model.variables[name]?.[goal] ?? 0),
        0,
      );
    const totals = goals.map(([goal]): [string, number] => [goal, totalOf(goal)]);
    const key = totals.map(([, total]) => round(total)).join();
    if (!corners.has(key))
      corners.set(
        key,
        new Map([...outcome.values.filter(([, value]) => round(value) !== 0), ...totals]),
      );
  }
  const points = [...corners.values()];
  const names = [...new Set(points.flatMap((point) => [...point.keys()]))];
  const valuesOf = (name: string): number[] => points.map((point) => point.get(name) ?? 0);
  const means = goals.map(([goal]) => [
    goal,
    { equal: valuesOf(goal).reduce((a, b) => a + b) / points.length },
  ]);
  const constraints = { ...model.constraints, ...Object.fromEntries(means) };
  const rangeOf = (values: number[]): Compromise["ranges"][string] => ({
    min: round(Math.min(...values)),
    max: round(Math.max(...values)),
  });
  return {
    midpoint: answerOf(solveModel({ ...model, optimize: undefined, constraints }), round),
    vertices: points.map((point) =>
      Object.fromEntries(names.map((name) => [name, round(point.get(name) ?? 0)])),
    ),
    ranges: Object.fromEntries(names.map((name) => [name, rangeOf(valuesOf(name))])),
  };
}

/** 0 if it is not given. */
function requireAmount(value: number | undefined, field: string): number {
  if (value == null || (typeof value === "number" && value >= 0 && value < Infinity))
    return value ?? 0;
  throw new QpError(
    "bad-setting",
    `${field} must be a finite number, at least 0, but is ${show(value)}.`,
    { field },
  );
}
