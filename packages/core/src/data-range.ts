// Warnings for data whose range lets a tolerance, or a rounding error, be worth a real amount.
// Each kind of risk is reported once, at its worst place.
import { Tolerance } from "./tolerances.js";
import { constraintLabel, type ValidProblem } from "./valid-problem.js";
import { Worst } from "./verify/worst.js";

/** A slip within the feasibility tolerance, times this, is ten whole units. */
const BIG_M = 10 / Tolerance.feasibility;
/** A double of this size is rounded by about the feasibility tolerance. */
const LARGE_SIDE = 1e10;
/** At this cost, a slip within the feasibility tolerance shows in the third decimal. */
const LARGE_COST = 1e3;

const brief = (value: number): string => Number(value.toPrecision(6)).toExponential();

/** One sentence or two for each risk that the data carries. None for an ordinary model. */
export function rangeWarnings(problem: ValidProblem): string[] {
  const { rows, colStart, cols, rowIndex, values } = problem.A;
  const smallest = new Float64Array(rows).fill(Infinity);
  for (let p = 0; p < colStart[cols]; p++) {
    smallest[rowIndex[p]] = Math.min(smallest[rowIndex[p]], Math.abs(values[p]));
  }
  const warnings = [bigM(problem, smallest), largeSide(problem, smallest), tinyBound(problem)];
  return warnings.filter((warning) => warning !== undefined);
}

function bigM(problem: ValidProblem, smallest: Float64Array): string | undefined {
  const { colStart, cols, rowIndex, values } = problem.A;
  const ratio = new Worst();
  for (let p = 0; p < colStart[cols]; p++) {
    ratio.note(p, Math.abs(values[p]) / Math.max(1, smallest[rowIndex[p]]));
  }
  if (ratio.value < BIG_M) return undefined;
  const i = rowIndex[ratio.index];
  const small = values.findIndex(
    (value, p) => rowIndex[p] === i && Math.abs(value) === smallest[i],
  );
  const entry = (p: number): string => {
    const j = colStart.findIndex((start) => start > p) - 1;
    return `${brief(values[p])} on ${constraintLabel(problem, j)}`;
  };
  return `The range of the coefficients puts the answer at risk: ${constraintLabel(problem, cols + i)} has ${entry(ratio.index)} beside ${entry(small)}. Use the smallest big M that is valid, or other units.`;
}

/** Only a side that forces its row to be large counts; a loose one is harmless. */
function largeSide(problem: ValidProblem, smallest: Float64Array): string | undefined {
  const { n, m, rowLower, rowUpper } = problem;
  const size = new Worst();
  for (let i = 0; i < m; i++) {
    size.note(i, Math.max(rowLower[i], -rowUpper[i], 0) / Math.max(1, smallest[i]));
  }
  if (size.value < LARGE_SIDE) return undefined;
  const i = size.index;
  const side = rowLower[i] > 0 ? rowLower[i] : rowUpper[i];
  return `The range of the sides puts the answer at risk: ${constraintLabel(problem, n + i)} has the side ${brief(side)}, whose rounding error can pass the feasibility tolerance. Shift its variables, or use larger units.`;
}

function tinyBound(problem: ValidProblem): string | undefined {
  const { n, c, lower, upper } = problem;
  const isTiny = (bound: number): boolean => bound !== 0 && Math.abs(bound) < Tolerance.feasibility;
  const cost = new Worst();
  for (let j = 0; j < n; j++)
    if (isTiny(lower[j]) || isTiny(upper[j])) cost.note(j, Math.abs(c[j]));
  if (cost.value < LARGE_COST) return undefined;
  const j = cost.index;
  const bound = isTiny(lower[j]) ? lower[j] : upper[j];
  return `The range of the bounds and costs puts the answer at risk: ${constraintLabel(problem, j)} has the bound ${brief(bound)}, below the feasibility tolerance, and the cost ${brief(c[j])}. Use smaller units for it.`;
}
