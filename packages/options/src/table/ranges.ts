// The ranges that a NAG routine draws differently from the setting behind the option.
import type { NumberRule } from "../option.js";

export const ABOVE_ZERO: NumberRule = {
  kind: "number",
  range: "above 0, and finite",
  whole: false,
  allows: (value) => value > 0 && value < Infinity,
};

export const BELOW_ONE: NumberRule = {
  kind: "number",
  range: "at least 0 and below 1",
  whole: false,
  allows: (value) => value >= 0 && value < 1,
};

export function wholeNumbers(least: number, most = Infinity): NumberRule {
  return {
    kind: "number",
    range: `a whole number${most === Infinity ? `, at least ${least}` : ` from ${least} to ${most}`}`,
    whole: true,
    allows: (value) => Number.isInteger(value) && value >= least && value <= most,
  };
}
