// Suppose that one inequality is all that stops a variable from moving the way its cost favours, and
// that a binary switches that inequality: one value makes it redundant, and the other holds the
// variable on its bound. Then some optimum has the variable follow the binary, from bound to bound.
import { NONE } from "../../linked-matrix.js";
import { isModerate, margin } from "../../tolerances.js";
import type { IntegerProblem } from "../integer-problem.js";
import { aggregate, type Aggregation } from "./aggregation.js";

export function substituteBySwitches(problem: IntegerProblem): void {
  const { activities, rowRemoved } = problem;
  for (let i = 0; i < rowRemoved.length; i++) {
    const sign = problem.soleSide(i);
    if (rowRemoved[i] === 1 || sign === 0 || !activities.known(i)) continue;
    const excess = activities.excess(i, sign) + activities.error(i, -sign);
    if (excess > activities.largest[i] || !isModerate(activities.slack(i, sign))) continue;
    const p = findSwitch(problem, i, excess);
    if (p === NONE) continue;
    for (const aggregation of followers(problem, i, sign, p)) aggregate(problem, aggregation);
  }
}

/** The entry of a binary that can make row i redundant; if possible, one that cannot itself follow. */
function findSwitch(problem: IntegerProblem, i: number, excess: number): number {
  const { rows, columns, value } = problem.matrix;
  let best = NONE;
  let bestScore = -1;
  for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
    const j = columns.of[p];
    if (!problem.isBinary(j) || Math.abs(value[p]) < excess) continue;
    const score = isSoleLock(problem, p, problem.soleSide(i)) ? 0 : 1;
    if (score > bestScore) [best, bestScore] = [p, score];
  }
  problem.matrix.visits += rows.length[i];
  return best;
}

function followers(problem: IntegerProblem, i: number, sign: number, at: number): Aggregation[] {
  const { matrix, activities, integer } = problem;
  const { rows, columns, value } = matrix;
  const z = columns.of[at];
  const isOffAtUpper = sign * value[at] > 0;
  const room = activities.slack(i, sign) + activities.error(i, sign) - Math.abs(value[at]);
  const found: Aggregation[] = [];
  for (let p = rows.first[i]; p !== NONE; p = rows.next[p]) {
    const j = columns.of[p];
    const a = Math.abs(value[p]);
    const isHeld = integer[j] === 1 ? room + problem.tolerance < a : room <= margin(0) * a;
    if (p === at || !isHeld || !isSoleLock(problem, p, sign)) continue;
    const direction = sign * value[p] > 0 ? 1 : -1;
    const off = problem.limit(j, -direction);
    const on = problem.limit(j, direction);
    found.push({ j, z, atLower: isOffAtUpper ? on : off, atUpper: isOffAtUpper ? off : on });
  }
  return found;
}

/** Whether the variable of entry p would as soon press on this side, and nothing else resists it. */
function isSoleLock(problem: IntegerProblem, p: number, sign: number): boolean {
  const { matrix } = problem;
  const { columns, value } = matrix;
  const j = columns.of[p];
  const direction = sign * value[p] > 0 ? 1 : -1;
  if (!problem.isLinear(j) || direction * problem.c[j] > 0) return false;
  for (let q = columns.first[j]; q !== NONE; q = columns.next[q], matrix.visits++) {
    if (q !== p && problem.lock(q, direction) !== 0) return false;
  }
  return true;
}
