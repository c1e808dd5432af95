// A variable that gains nothing by rising need rise no further than the value at which every row
// that it helps is met, whatever the other variables do. That value becomes its bound.
import { minus, negated, plus } from "@qp/propagation/internal";
import { NONE } from "../../linked-matrix.js";
import { isModerate, margin, padded } from "../../tolerances.js";
import { directionOf, type IntegerProblem } from "../integer-problem.js";

export function tightenDualBounds(problem: IntegerProblem): void {
  for (let j = 0; j < problem.c.length; j++) {
    if (!problem.isActive(j) || !problem.isLinear(j) || problem.isBinary(j)) continue;
    if (problem.c[j] >= 0) problem.limitTo(plus(j), sufficientValue(problem, j, plus(j)));
    if (problem.c[j] <= 0) problem.limitTo(minus(j), sufficientValue(problem, j, minus(j)));
  }
}

/** The least value of s, a signed xⱼ, that makes every side it helps redundant. */
function sufficientValue(problem: IntegerProblem, j: number, s: number): number {
  const { matrix, activities } = problem;
  const { rows, columns, value } = matrix;
  const low = problem.least(s);
  const high = problem.greatest(s);
  const [base, ownInfinite] = low === -Infinity ? [0, 1] : [low, 0];
  let enough = low;
  for (let p = columns.first[j]; p !== NONE && enough < high; p = columns.next[p]) {
    const i = rows.of[p];
    const sign = problem.lock(p, directionOf(negated(s)));
    matrix.visits++;
    if (sign === 0) continue;
    if (!activities.known(i) || activities.infiniteTerms(i, -sign) > ownInfinite) return Infinity;
    const a = Math.abs(value[p]);
    const excess = padded(activities.finiteExcess(i, sign), activities.error(i, -sign));
    if (!isModerate(excess) || !isModerate(base)) return Infinity;
    const isInteger = problem.integer[j] === 1;
    const rise = isInteger ? Math.ceil((excess - margin(0) * Math.min(1, a)) / a) : excess / a;
    enough = Math.max(enough, base + rise);
  }
  return enough === -Infinity ? Infinity : enough;
}
