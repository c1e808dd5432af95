// What the benchmark needs of a solver, ours or a peer.
import type { Problem, SearchPart, SolveSettings, Vector } from "@qp/core";

/** A solver's claim about one problem. */
export interface Attempt {
  /** One of our statuses where the solver's outcome has a counterpart, else its own words. */
  status: string;
  x: Vector;
  iterations: number;
  nodes?: number;
  method?: string;
  /** From a search: the bound that it has proved on the objective. */
  bound?: number;
  /** Whether the solver says that x is feasible, if it says. */
  feasible?: boolean;
  /** From a search: the last solution that it found within `EARLY_SECONDS`. */
  early?: Vector;
  /** From our search: what each of its parts cost and achieved. */
  parts?: SearchPart[];
  /** From a native peer: the processor time of the solve, by its own clock. */
  seconds?: number;
}

/** How long a page can wait for a solution. */
export const EARLY_SECONDS = 1;

/** Starts a clock, and returns a test of whether it is still early. */
export function earlyClock(): () => boolean {
  const deadline = performance.now() + 1000 * EARLY_SECONDS;
  return () => performance.now() <= deadline;
}

export interface RunOptions {
  /** Seconds for each solve. */
  timeLimit: number;
  /** For our solver only. */
  settings: SolveSettings;
}

/** A problem in the solver's own input form. Only `solve` is timed. */
export interface Prepared {
  /** Renews the input, for a solver that overwrites it. */
  reset?(): void;
  solve(): Attempt;
}

/** Returns undefined for a kind of problem that the solver does not take. */
export type Contender = (problem: Problem, options: RunOptions) => Promise<Prepared | undefined>;
