import type { Sense } from "../problem.js";
import { choice, count, POSITIVE, type Rules } from "./rule.js";

/** Settings that say how to read the problem. `validate` applies them, once. */
export interface ReadingSettings {
  /** Overrides the problem's sense. */
  sense?: Sense;
  /** A bound of this size or more is absent. Default 1e20. */
  infiniteBound?: number;
  /**
   * The parts of the objective in use: `fp` none, `lp` c, `qp1` H, `qp2` both (the default).
   * `qp3` and `qp4` are `qp1` and `qp2` with H's upper trapezoid taken as a factor.
   */
  problemType?: "fp" | "lp" | "qp1" | "qp2" | "qp3" | "qp4";
  /** Use only the leading block of this size of H, or this many rows of its factor. */
  hessianRows?: number;
}

export const READING_RULES: Rules<ReadingSettings> = {
  sense: choice("minimize", "maximize"),
  infiniteBound: POSITIVE,
  problemType: choice("fp", "lp", "qp1", "qp2", "qp3", "qp4"),
  hessianRows: count(0),
};
