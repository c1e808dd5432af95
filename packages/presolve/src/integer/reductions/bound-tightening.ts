// A side  Σ aⱼsⱼ ≤ b  over signed variables bounds each of them:  sⱼ ≤ least(sⱼ) + slack / aⱼ.
import { EPSILON } from "@qp/core/internal";
import { signedBy } from "@qp/propagation/internal";
import { NONE } from "../../linked-matrix.js";
import { padded } from "../../tolerances.js";
import type { IntegerProblem } from "../integer-problem.js";

export function tightenIntegerBounds(problem: IntegerProblem, i: number): void {
  if (problem.activities.continuous[i] < problem.matrix.rows.length[i]) tighten(problem, i, 1);
}

export function tightenContinuousBounds(problem: IntegerProblem, i: number): void {
  if (problem.activities.continuous[i] > 0) tighten(problem, i, 0);
}

/** What one side tightens only loosens the figures of the other, so they may still be used. */
function tighten(problem: IntegerProblem, i: number, isInteger: 0 | 1): void {
  const { matrix, activities, integer } = problem;
  const { rows, columns, value } = matrix;
  for (let sign = -1; sign <= 1; sign += 2) {
    const slack = activities.finiteSlack(i, sign);
    const infinite = activities.infiniteTerms(i, sign);
    if (slack === Infinity || infinite > 1) continue;
    if (infinite === 0 && slack >= activities.widest[i]) continue;
    const error = activities.error(i, sign) + 4 * EPSILON * Math.abs(slack);
    const allowance = error + problem.tolerance * Math.min(1, activities.largest[i]);
    for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
      if (integer[columns.of[p]] !== isInteger) continue;
      const s = signedBy(columns.of[p], sign * value[p]);
      const a = Math.abs(value[p]);
      if (infinite === 1 && problem.least(s) > -Infinity) continue;
      const base = infinite === 1 ? 0 : problem.least(s);
      if (isInteger) problem.limitTo(s, base + Math.floor((slack + allowance) / a));
      else problem.limitTo(s, padded(base + slack / a, error / a + EPSILON * Math.abs(base)));
    }
    matrix.visits += rows.length[i];
  }
}
