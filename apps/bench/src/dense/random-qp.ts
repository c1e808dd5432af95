import type { Problem } from "@qp/core";
import { seededRandom } from "@qp/core/internal";

/** A feasible dense QP with a definite H, n/2 rows, and about a third of its constraints active. */
export function randomQp(n: number, seed = 1): Problem & { c: number[] } {
  const random = seededRandom(seed);
  const draw = (length: number, size: number, center = 0): number[] =>
    Array.from({ length }, () => center + size * (2 * random() - 1));
  const m = n >> 1;
  const H = Array.from({ length: n }, () => draw(n, 1 / Math.sqrt(n)));
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) H[i][j] = H[j][i];
    H[i][i] = 2.5;
  }
  return {
    H,
    c: draw(n, 4),
    A: Array.from({ length: m }, () => draw(n, 1 / Math.sqrt(n))),
    rowUpper: draw(m, 0.1, 0.2),
    lower: draw(n, 0.2, -1),
    upper: draw(n, 0.2, 1),
  };
}
