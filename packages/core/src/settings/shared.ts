import type { SolverEvent } from "../events/solver-event.js";
import type { Start } from "../result.js";
import { EPSILON } from "../tolerances.js";
import type { ReadingSettings } from "./reading.js";
import {
  choice,
  count,
  FUNCTION,
  NONNEGATIVE,
  OBJECT,
  POSITIVE,
  real,
  type Rules,
} from "./rule.js";

/** The settings of every solver. Each solver adds its own, all optional and flat. */
export interface Settings extends ReadingSettings {
  /** Seconds, over every phase. */
  timeLimit?: number;
  /** In the dense solver, of each phase; in an integer search, of each subproblem. */
  iterationLimit?: number;
  /** The largest violation of a constraint that counts as none. */
  feasibilityTolerance?: number;
  /** The largest relative dual of the wrong sign that counts as zero. */
  optimalityTolerance?: number;
  /** The primal or the dual active-set method. */
  algorithm?: "auto" | "primal" | "dual";
  /** Where to start: warm if it has states. */
  start?: Start;
  /** Hears of the solver's progress. Arrays in an event are views that last only for the call. */
  onEvent?(event: SolverEvent): void;
  /** Polled; true ends the solve as `stopped`. */
  shouldStop?(): boolean;
}

/** The settings of the two active-set solvers, dense and sparse. */
export interface ActiveSetSettings {
  /** Iterations between tests of the rows' residuals; 0 for never. */
  checkFrequency?: number;
  /** Dense: how near a bound is taken at a cold start. Sparse: the relative size of entries ignored. */
  crashTolerance?: number;
  /** Iterations between resets of the EXPAND anti-cycling procedure; 0 turns it off. */
  expandFrequency?: number;
  /** A step this long means `unbounded`. */
  infiniteStep?: number;
  /** A squared diagonal of the reduced Hessian's factor is zero at this fraction of the largest. */
  rankTolerance?: number;
  /** The largest dimension of the reduced Hessian. */
  superbasicsLimit?: number;
}

const TOLERANCE = real(
  "at least 2⁻⁵³, and finite",
  (value) => value >= EPSILON && value < Infinity,
);

export const SHARED_RULES: Rules<Omit<Settings, keyof ReadingSettings | "algorithm">> = {
  timeLimit: NONNEGATIVE,
  iterationLimit: count(0),
  feasibilityTolerance: TOLERANCE,
  optimalityTolerance: TOLERANCE,
  start: OBJECT,
  onEvent: FUNCTION,
  shouldStop: FUNCTION,
};

export const ACTIVE_SET_RULES: Rules<ActiveSetSettings & Pick<Settings, "algorithm">> = {
  algorithm: choice("auto", "primal", "dual"),
  checkFrequency: count(0),
  crashTolerance: real("from 0 to 1", (value) => value >= 0 && value <= 1),
  expandFrequency: count(0),
  infiniteStep: POSITIVE,
  rankTolerance: real("at least 0 and below 1", (value) => value >= 0 && value < 1),
  superbasicsLimit: count(1),
};
