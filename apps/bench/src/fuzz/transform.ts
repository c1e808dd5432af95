// Changes to a problem that leave its status alone, and multiply its optimum by a known factor.
import { dot, type Case, type Dice } from "./generate.js";

export interface Variant {
  problem: Case;
  /** The optimum is this times that of the original. */
  factor: number;
  /** Each variable is this many times smaller than it would be without scaling. Default 1. */
  columnScales?: number[];
  /** An optimum below this size, before the factor, is judged absolutely. Default 1. */
  least?: number;
  /** Whether changes of the data within the tolerances can change the status. */
  isIllScaled?: boolean;
  steps: string[];
}

type Change = (
  problem: Case,
  dice: Dice,
  decades: number,
) => Partial<Case> & Partial<Pick<Variant, "factor" | "columnScales">>;

const select = <T>(values: readonly T[], order: readonly number[]): T[] =>
  order.map((k) => values[k]);

const times = (values: readonly number[], scales: readonly number[]): number[] =>
  values.map((value, k) => value * scales[k]);

const powerOfTen = (dice: Dice, decades: number): number => 10 ** dice.between(-decades, decades);

function selectRows({ A, rowLower, rowUpper }: Case, rows: number[]): Partial<Case> {
  return { A: select(A, rows), rowLower: select(rowLower, rows), rowUpper: select(rowUpper, rows) };
}

function scaleObjective({ c, offset, H }: Case, factor: number): ReturnType<Change> {
  const scaled = (values: number[]): number[] => values.map((value) => value * factor);
  return { c: scaled(c), offset: offset * factor, H: H?.map(scaled), factor };
}

/** In the order applied: those that are exact in whole numbers come before the scalings. */
const CHANGES: Record<string, Change> = {
  "permute rows": (problem, dice) => selectRows(problem, dice.permutation(problem.A.length)),

  "duplicate rows": (problem, dice) => {
    const rows = problem.A.map((_, i) => i);
    return selectRows(problem, [...rows, ...rows.filter(() => dice.chance(0.5))]);
  },

  "permute columns": ({ c, H, A, lower, upper, integer }, dice) => {
    const order = dice.permutation(c.length);
    return {
      c: select(c, order),
      H: H && select(H, order).map((row) => select(row, order)),
      A: A.map((row) => select(row, order)),
      lower: select(lower, order),
      upper: select(upper, order),
      integer: integer.map((j) => order.indexOf(j)),
    };
  },

  // The new x is the old one less s.
  shift: ({ c, offset, H, A, rowLower, rowUpper, lower, upper }, dice) => {
    const s = dice.vector(c.length, 20);
    const Hs = c.map((_, j) => (H ? dot(H[j], s) : 0));
    return {
      c: c.map((value, j) => value + Hs[j]),
      offset: offset + dot(c, s) + dot(Hs, s) / 2,
      rowLower: rowLower.map((bound, i) => bound - dot(A[i], s)),
      rowUpper: rowUpper.map((bound, i) => bound - dot(A[i], s)),
      lower: lower.map((bound, j) => bound - s[j]),
      upper: upper.map((bound, j) => bound - s[j]),
    };
  },

  "flip the sense": (problem) => ({ ...scaleObjective(problem, -1), sense: "maximize" }),

  "scale rows": ({ A, rowLower, rowUpper }, dice, decades) => {
    // An empty row has no scale of its own, so a tiny bound on it would hold within the tolerance.
    const scales = A.map((row) => (row.some(Boolean) ? powerOfTen(dice, decades) : 1));
    return {
      A: A.map((row, i) => row.map((value) => value * scales[i])),
      rowLower: times(rowLower, scales),
      rowUpper: times(rowUpper, scales),
    };
  },

  // Half the decades, since H takes each scale twice.
  "scale columns": ({ c, H, A, lower, upper, integer }, dice, decades) => {
    const scales = c.map((_, j) => (integer.includes(j) ? 1 : powerOfTen(dice, decades >> 1)));
    const inverses = scales.map((scale) => 1 / scale);
    return {
      c: times(c, scales),
      H: H?.map((row, i) => row.map((value, j) => value * (scales[i] * scales[j]))),
      A: A.map((row) => times(row, scales)),
      lower: times(lower, inverses),
      upper: times(upper, inverses),
      columnScales: scales,
    };
  },

  "scale the objective": (problem, dice, decades) =>
    scaleObjective(problem, powerOfTen(dice, decades)),
};

/** The problem after a random choice of changes, with scales from 1e-8 to 1e8. */
export function transform(original: Case, dice: Dice): Variant {
  const decades = dice.pick([2, 4, 8]);
  const variant: Variant = { problem: original, factor: 1, steps: [] };
  for (const [name, change] of Object.entries(CHANGES)) {
    if (!dice.chance(0.4)) continue;
    const { factor = 1, columnScales, ...parts } = change(variant.problem, dice, decades);
    variant.problem = { ...variant.problem, ...parts };
    variant.factor *= factor;
    variant.columnScales ??= columnScales;
    variant.steps.push(name.startsWith("scale") ? `${name} (1e±${decades})` : name);
  }
  return variant;
}
