// Counts and ranges of a problem's data.
import type { SparseMatrix, Vector } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { whole } from "./text/numbers.js";
import { tableLines, type Column } from "./text/table.js";

/** Variables or rows, counted by their bounds: none, one of the two, both, or both and equal. */
type BoundKinds = Record<"total" | "free" | "lower" | "upper" | "boxed" | "fixed", number>;

/** How many finite nonzeros there are, and their extreme sizes, which are NaN if there are none. */
export interface Magnitudes {
  count: number;
  smallest: number;
  largest: number;
}

/** What `problemStatistics` counts. */
export interface ProblemStatistics {
  columns: BoundKinds;
  rows: BoundKinds;
  /** The integer variables, and those of them that lie between 0 and 1. */
  integers: number;
  binaries: number;
  A: Magnitudes;
  c: Magnitudes;
  /** Of both triangles, or of the factor if H is given as one. An operator has no entries. */
  H: Magnitudes;
  /** Likewise, of all the quadratic rows. */
  Q: Magnitudes;
  bounds: Magnitudes;
  rowBounds: Magnitudes;
}

function boundKinds(lower: Float64Array, upper: Float64Array): BoundKinds {
  const kinds = { total: lower.length, free: 0, lower: 0, upper: 0, boxed: 0, fixed: 0 };
  lower.forEach((low, k) => {
    if (low === upper[k]) kinds.fixed++;
    else if (low > -Infinity) kinds[upper[k] < Infinity ? "boxed" : "lower"]++;
    else kinds[upper[k] < Infinity ? "upper" : "free"]++;
  });
  return kinds;
}

function magnitudes(vectors: Vector[]): Magnitudes {
  let [count, smallest, largest] = [0, Infinity, 0];
  for (const vector of vectors) {
    for (let k = 0; k < vector.length; k++) {
      const size = Math.abs(vector[k]);
      if (size === 0 || size === Infinity) continue;
      count++;
      smallest = Math.min(smallest, size);
      largest = Math.max(largest, size);
    }
  }
  return count > 0 ? { count, smallest, largest } : { count, smallest: NaN, largest: NaN };
}

/** The matrix that the problem holds for H: H itself or its factor. */
export function storedHessian({ H }: ValidProblem): SparseMatrix | undefined {
  if (H === undefined || "multiply" in H) return undefined;
  return "factor" in H ? H.factor : H;
}

/** The sizes of a problem and the ranges of its coefficients. */
export function problemStatistics(problem: ValidProblem): ProblemStatistics {
  const { A, c, lower, upper, rowLower, rowUpper, integer, quadraticRows = [] } = problem;
  return {
    columns: boundKinds(lower, upper),
    rows: boundKinds(rowLower, rowUpper),
    integers: integer.length,
    binaries: integer.filter((j) => lower[j] >= 0 && upper[j] <= 1).length,
    A: magnitudes([A.values]),
    c: magnitudes([c]),
    H: magnitudes([storedHessian(problem)?.values ?? []]),
    Q: magnitudes(quadraticRows.map(({ Q }) => ("factor" in Q ? Q.factor : Q).values)),
    bounds: magnitudes([lower, upper]),
    rowBounds: magnitudes([rowLower, rowUpper]),
  };
}

/** A table of the rows and the columns by their kind of bound. */
export function boundKindLines(title: string, { rows, columns }: ProblemStatistics): string[] {
  const kinds = ["total", "free", "lower", "upper", "boxed", "fixed"] as const;
  const counts = kinds.map((kind): Column<[string, BoundKinds]> => ({
    title: kind[0].toUpperCase() + kind.slice(1),
    cell: ([, count]) => whole(count[kind]),
  }));
  return tableLines<[string, BoundKinds]>(
    [{ title, words: true, cell: ([label]) => label }, ...counts],
    [
      ["Rows", rows],
      ["Columns", columns],
    ],
  );
}
