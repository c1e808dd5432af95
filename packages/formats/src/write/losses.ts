// What a format cannot hold as it is, and what is written in its place.
import type { SparseMatrix } from "@qp/core";
import { Hessian, quote, Tolerance, type ValidProblem } from "@qp/core/internal";

export type Warn = (message: string) => void;

/** Both triangles of H, which has no columns if the objective is linear. */
export function explicitHessian({ H }: ValidProblem, warn: Warn): SparseMatrix {
  if (H !== undefined && !("values" in H)) {
    warn(`H is given as ${"factor" in H ? "a factor" : "an operator"}; it was multiplied out.`);
  }
  return new Hessian(H).matrix();
}

/** The columns and both triangles of Q, for each row that has them. */
export function explicitQuadraticRows(
  { quadraticRows = [] }: ValidProblem,
  warn: Warn,
): Map<number, { columns: readonly number[]; Q: SparseMatrix }> {
  if (quadraticRows.some(({ Q }) => "factor" in Q)) {
    warn("Quadratic rows that are given as factors were multiplied out.");
  }
  return new Map(
    quadraticRows.map(({ row, columns, Q }) => [row, { columns, Q: new Hessian(Q).matrix() }]),
  );
}

/** Only a problem validated with a larger `infiniteBound` still has such bounds. */
export function warnOfHugeBounds(problem: ValidProblem, warn: Warn): void {
  const isHuge = (bound: number): boolean =>
    Number.isFinite(bound) && Math.abs(bound) >= Tolerance.infiniteBound;
  const { lower, upper, rowLower, rowUpper } = problem;
  if ([lower, upper, rowLower, rowUpper].some((bounds) => bounds.some(isHuge))) {
    warn("Some finite bounds are 1e20 or more; by default, readers take them as infinite.");
  }
}

/** A row as it is written. */
export interface WrittenRow {
  name: string;
  lower: number;
  upper: number;
}

/** For each row, itself; or its two sides, if the format cannot hold them in one. */
export function splitRows(
  { rowLower, rowUpper }: ValidProblem,
  names: { rows: string[]; freshRow(name: string): string },
  holds: (lower: number, upper: number, i: number) => boolean,
  warn: Warn,
): WrittenRow[][] {
  const rows = names.rows.map((name, i): WrittenRow[] => {
    const [lower, upper] = [rowLower[i], rowUpper[i]];
    const isRange = lower > -Infinity && upper < Infinity && lower !== upper;
    if (!isRange || holds(lower, upper, i)) return [{ name, lower, upper }];
    return [
      { name, lower, upper: Infinity },
      { name: names.freshRow(`${name}_up`), lower: -Infinity, upper },
    ];
  });
  const split = rows.filter((parts) => parts.length > 1);
  if (split.length > 0) {
    const [first, second] = split[0].map(({ name }) => quote(name));
    warn(
      `Two-sided rows were written as two rows each (${split.length} in all), such as ${first} and ${second}.`,
    );
  }
  return rows;
}
