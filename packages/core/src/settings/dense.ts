import { BOOLEAN, choice, count, type Rules } from "./rule.js";
import type { ActiveSetSettings, Settings } from "./shared.js";

/** The settings of `solveDense` and `DenseSolver`. */
export interface DenseSettings extends Settings, ActiveSetSettings {
  /** The iteration limit of phase 1, when it differs from `iterationLimit`. */
  feasibilityIterationLimit?: number;
  /** On an infeasible problem, go on to the least sum of infeasibilities. */
  minimizeInfeasibility?: boolean;
  /** `cold` ignores the states of `start`; `warm` demands them. Default: warm if it has states. */
  startMode?: "cold" | "warm";
}

export const DENSE_RULES: Rules<Omit<DenseSettings, keyof Settings | keyof ActiveSetSettings>> = {
  feasibilityIterationLimit: count(0),
  minimizeInfeasibility: BOOLEAN,
  startMode: choice("cold", "warm"),
};
