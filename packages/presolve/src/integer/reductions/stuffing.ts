// The continuous singletons that an inequality holds back are a continuous knapsack, to be filled in
// the order of gain per unit of the row. Those that fit whatever the other variables do are fixed
// full, and those that the better ones always crowd out are fixed empty.
import { negated, signedBy } from "@qp/propagation/internal";
import { NONE } from "../../linked-matrix.js";
import { isModerate } from "../../tolerances.js";
import type { IntegerProblem } from "../integer-problem.js";

interface Item {
  s: number;
  width: number;
  rate: number;
}

export function stuffSingletons(problem: IntegerProblem): void {
  const { activities, rowRemoved } = problem;
  for (let i = 0; i < rowRemoved.length; i++) {
    const sign = problem.soleSide(i);
    if (rowRemoved[i] === 1 || sign === 0 || !activities.known(i)) continue;
    if (activities.continuous[i] === 0) continue;
    const items = itemsOf(problem, i, sign).sort((a, b) => b.rate - a.rate);
    const total = items.reduce((sum, { width }) => sum + width, 0);
    const leastRoom = total - activities.excess(i, sign) - activities.error(i, -sign);
    const mostRoom = activities.slack(i, sign) + activities.error(i, sign);
    if (!isModerate(total)) continue;
    let filled = 0;
    for (const { s, width } of items) {
      if (filled >= mostRoom) problem.limitTo(s, problem.least(s));
      else if (filled + width <= leastRoom) problem.limitTo(negated(s), problem.least(negated(s)));
      filled += width;
    }
  }
}

function itemsOf(problem: IntegerProblem, i: number, sign: number): Item[] {
  const { matrix, lower, upper, c } = problem;
  const { rows, columns, value } = matrix;
  const items: Item[] = [];
  for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
    const j = columns.of[p];
    if (columns.length[j] !== 1 || !problem.isPlain(j)) continue;
    const width = Math.abs(value[p]) * (upper[j] - lower[j]);
    const rate = -c[j] / (sign * value[p]);
    if (rate > 0 && width < Infinity) items.push({ s: signedBy(j, sign * value[p]), width, rate });
  }
  matrix.visits += rows.length[i];
  return items;
}
