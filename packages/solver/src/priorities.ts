// Lexicographic optimization: each objective is optimized in turn, with a row that holds every
// earlier one at the value that it reached. The caller does the solving, here or in a worker.
import type { Problem, Result, SolveSettings, SparseMatrix } from "@qp/core";
import { Budget, Tolerance, transpose, validate } from "@qp/core/internal";

/** A computation that yields each problem that it wants solved, and is sent the result. */
export type Solves<Outcome> = Generator<[Problem, SolveSettings], Outcome, Result>;

export function runSolves<Outcome>(
  solves: Solves<Outcome>,
  solver: (problem: Problem, settings: SolveSettings) => Result,
): Outcome {
  let step = solves.next();
  while (!step.done) step = solves.next(solver(...step.value));
  return step.value;
}

/**
 * The problem's own objective comes first, then the `later` ones; only the last may be quadratic.
 * The result is that of the last solve, on the problem's own rows. The time limit covers them all.
 */
export function* inOrderOfPriority(
  problem: Problem,
  later: readonly Pick<Problem, "offset" | "c" | "H">[],
  settings: SolveSettings,
  isDiscrete: boolean,
): Solves<Result> {
  const budget = new Budget(settings);
  let result = yield [problem, settings];
  const m = result.rowDual.length;
  for (const { offset, c, H } of later) {
    if (result.status !== "optimal") break;
    problem = { ...holdingObjective(problem, result.x), offset, c, H };
    const timeLimit = settings.timeLimit === undefined ? undefined : budget.remaining;
    const fromLast = isDiscrete && { incumbent: result.x, cutoff: undefined };
    const next = yield [problem, { ...settings, start: undefined, timeLimit, ...fromLast }];
    result = merged(result, next, m);
    result.seconds = budget.seconds;
  }
  return result;
}

/** If the later solve found no point, the earlier point stands. */
function merged(earlier: Result, later: Result, m: number): Result {
  const counts = {
    iterations: earlier.iterations + later.iterations,
    ...(later.nodes !== undefined && { nodes: (earlier.nodes ?? 0) + later.nodes }),
    warnings: [...new Set([...earlier.warnings, ...later.warnings])],
  };
  if (later.feasible) {
    const [rowActivity, rowDual] = [later.rowActivity.slice(0, m), later.rowDual.slice(0, m)];
    return { ...later, ...counts, rowActivity, rowDual, rowState: later.rowState.slice(0, m) };
  }
  if (later.status !== "infeasible")
    return { ...earlier, ...counts, status: later.status, message: later.message };
  const message =
    "An objective reached its value only within the tolerances, so the next could not be optimized under it; try rescaling it.";
  return { ...earlier, ...counts, status: "numerical-error", message };
}

/** The problem with one more row: its linear objective is no worse than at x, but for rounding. */
function holdingObjective(problem: Problem, x: Float64Array): Problem {
  const { A, c, rowLower, rowUpper, sense } = validate(problem, { infiniteBound: Infinity });
  const value = c.reduce((sum, cost, j) => sum + cost * x[j], 0);
  const rounding = Tolerance.rounding * c.reduce((sum, cost, j) => sum + Math.abs(cost * x[j]), 0);
  const rows = problem.names?.rows;
  return {
    ...problem,
    A: withRow(A, c),
    rowLower: [...rowLower, sense === "maximize" ? value - rounding : -Infinity],
    rowUpper: [...rowUpper, sense === "maximize" ? Infinity : value + rounding],
    names: { ...problem.names, rows: rows && [...rows, `_objective${rows.length}`] },
  };
}

function withRow(A: SparseMatrix, row: Float64Array): SparseMatrix {
  const { rows, cols, colStart, rowIndex, values } = transpose(A);
  const pattern = [...row.keys()].filter((j) => row[j] !== 0);
  return transpose({
    rows,
    cols: cols + 1,
    colStart: Int32Array.from([...colStart, values.length + pattern.length]),
    rowIndex: Int32Array.from([...rowIndex, ...pattern]),
    values: Float64Array.from([...values, ...pattern.map((j) => row[j])]),
  });
}
