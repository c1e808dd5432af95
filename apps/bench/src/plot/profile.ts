// The runs of `bench corpus` on one set of problems, as the times in which each solver solved them.
import type { Row } from "../corpus/table.js";

/** What `bench corpus --json` writes. */
export interface Run {
  solvers: string[];
  timeLimit: number;
  rows: Row[];
}

export interface Curve {
  solver: string;
  /** The times of its right answers, in increasing order. */
  seconds: number[];
  timeLimit: number;
}

export interface Profile {
  title: string;
  problems: number;
  curves: Curve[];
}

/**
 * Joins the runs by the names of solvers and problems. Where two runs measure the same solver on the
 * same problem, the later one counts. A solver that takes none of the problems gets no curve.
 */
export function profileOf(title: string, runs: readonly Run[]): Profile {
  const solvers = new Set(runs.flatMap((run) => run.solvers));
  const problems = new Set(runs.flatMap(({ rows }) => rows.map(({ name }) => name)));
  return {
    title,
    problems: problems.size,
    curves: [...solvers].flatMap((solver) => curveOf(solver, runs) ?? []),
  };
}

function curveOf(solver: string, runs: readonly Run[]): Curve | undefined {
  const own = runs.filter(({ solvers }) => solvers.includes(solver));
  const byProblem = new Map(
    own.flatMap(({ solvers, rows }) =>
      rows.map(({ name, measurements }) => [name, measurements[solvers.indexOf(solver)]] as const),
    ),
  );
  const taken = [...byProblem.values()].flatMap((measurement) => measurement ?? []);
  if (taken.length === 0) return undefined;
  const seconds = taken.flatMap((one) => (one.verdict === "right" ? (one.seconds ?? []) : []));
  const timeLimit = Math.max(...own.map((run) => run.timeLimit));
  return { solver, seconds: seconds.sort((a, b) => a - b), timeLimit };
}
