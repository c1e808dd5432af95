import type { Problem } from "@qp/core";
import { seededRandom } from "@qp/core/internal";

/** A market split problem: n items in two halves of equal weight, in m ways at once. Hard for its size. */
export function marketSplit(m: number, n: number, seed = 1): Problem {
  const random = seededRandom(seed);
  const columns = Array.from({ length: n + 2 * m }, (_, j) => j);
  const slack = (i: number, j: number): number => (j === n + i ? 1 : j === n + m + i ? -1 : 0);
  const A = Array.from({ length: m }, (_, i) =>
    columns.map((j) => (j < n ? Math.floor(100 * random()) : slack(i, j))),
  );
  const halves = A.map((row) => Math.floor(row.reduce((total, entry) => total + entry) / 2));
  return {
    c: columns.map((j) => (j < n ? 0 : 1)),
    A,
    rowLower: halves,
    rowUpper: halves,
    lower: columns.map(() => 0),
    upper: columns.map((j) => (j < n ? 1 : Infinity)),
    integer: columns.slice(0, n),
  };
}

/** A search that soon has solutions, but that no test will see the end of. */
export function endlessSearch(): Problem {
  return marketSplit(7, 60);
}
