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
