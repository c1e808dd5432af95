import type { Method } from "../result.js";
import { BOOLEAN, choice, type Rules } from "./rule.js";

/** The settings of `solve` and `solveInteger`, which choose a solver and run it. */
export interface DriverSettings {
  /** The continuous solver. Default: chosen from the problem's size and structure. */
  method?: "auto" | Method;
  /** Simplify the problem first. Default: on, where it pays. */
  presolve?: boolean;
}

export const DRIVER_RULES: Rules<DriverSettings> = {
  method: choice("auto", "dense", "sparse", "interior"),
  presolve: BOOLEAN,
};

/** The settings of `solve` for an LP that the interior method solves. */
export interface CrossoverSettings {
  /** Go on from the interior optimum to a vertex. Default true. */
  crossover?: boolean;
}

export const CROSSOVER_RULES: Rules<CrossoverSettings> = { crossover: BOOLEAN };
