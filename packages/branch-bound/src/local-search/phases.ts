// The manners of local search, which take turns because none suits every model.
import type { StepRule } from "./compound-move.js";

export interface Phase extends StepRule {
  /** θ of the penalty. */
  theta: number;
  /**
   * The target is below the best objective by this fraction of its size. A far target makes the
   * objective a plain term of the penalty; a near one makes it a constraint.
   */
  ambition: number;
  /** A phase ends after this much work without progress. */
  patience: number;
  /** Whether it leaves the best solution by random moves, once a whole round has been fruitless. */
  perturbs: boolean;
}

/** Single moves, taken whether or not they gain. It travels far, through infeasible points. */
const WALK: Phase = {
  depth: 1,
  firstSample: 600,
  tenure: 3,
  theta: 0.5,
  ambition: 1,
  patience: 2e6,
  perturbs: false,
};

/** Chains that start nearly at random, and are undone unless they gain. It stays near feasibility. */
const CHAINS: Phase = { ...WALK, depth: 8, firstSample: 30, tenure: 0 };

export const LINEAR_PHASES: readonly Phase[] = [
  WALK,
  CHAINS,
  { ...WALK, theta: 2, perturbs: true },
  { ...CHAINS, firstSample: 600, ambition: 1e-3 },
];

/** A quadratic objective has deep local minima of its own, which weights on the rows do not fill. */
export const QUADRATIC_PHASES: readonly Phase[] = [
  { ...WALK, patience: 3e5, perturbs: true },
  { ...WALK, firstSample: 2000, tenure: 50, patience: 1e6 },
  { ...CHAINS, patience: 3e5, perturbs: true },
  { ...WALK, firstSample: 2000, tenure: 15, patience: 3e5, perturbs: true },
];
