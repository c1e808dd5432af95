// Coefficient tightening under a probe. If the rest of an inequality cannot reach its side once a
// binary z takes one value, then the coefficient of z is changed so that it just can. At the other
// value of z the row says what it said before.
import { Activity, columnOf, signedBy } from "@qp/propagation/internal";
import { NONE } from "../../linked-matrix.js";
import { cleanDifference, isModerate, padded, subtractsExactly } from "../../tolerances.js";
import { directionOf, type IntegerProblem } from "../integer-problem.js";
import type { Snapshot } from "../snapshot.js";
import { LEAST_COEFFICIENT, WORTHWHILE_FALL } from "./coefficient-tightening.js";

/** A longer row is seldom left slack, and costs too much to try for each of its binaries. */
const LONGEST_ROW = 50;

const activity = new Activity();

/** The literal has just been set true in the snapshot's domain. Returns the number of rows changed. */
export function liftRows(problem: IntegerProblem, snapshot: Snapshot, literal: number): number {
  const { matrix, activities } = problem;
  const { rows, columns } = matrix;
  const z = snapshot.columns[columnOf(literal)];
  let changed = 0;
  for (let p = columns.first[z]; p !== NONE; p = columns.next[p]) {
    const i = rows.of[p];
    const isUniform = activities.smallest[i] === activities.largest[i];
    if (isUniform && activities.continuous[i] === 0) continue;
    if (rows.length[i] > LONGEST_ROW || problem.soleSide(i) === 0) continue;
    const most = greatestRest(problem, snapshot, p);
    if (lift(problem, p, directionOf(literal), most)) changed++;
  }
  return changed;
}

/** The greatest value, within the domain, of the signed row without its entry p. */
function greatestRest(problem: IntegerProblem, { domain, place }: Snapshot, p: number): number {
  const { rows, columns, value } = problem.matrix;
  const i = rows.of[p];
  const sign = problem.soleSide(i);
  activity.clear();
  for (let q = rows.first[i]; q !== NONE; q = rows.next[q]) {
    if (q === p) continue;
    const negation = signedBy(place[columns.of[q]], -sign * value[q]);
    activity.add(Math.abs(value[q]), domain.bound[negation]);
  }
  domain.work += rows.length[i];
  return activity.infinite > 0 ? Infinity : padded(activity.slack(0), activity.error);
}

/** The rest of the row is at most `most` when the binary of entry p is at its limit in `direction`. */
function lift(problem: IntegerProblem, p: number, direction: number, most: number): boolean {
  const { matrix, activities } = problem;
  const i = matrix.rows.of[p];
  const z = matrix.columns.of[p];
  const sign = problem.soleSide(i);
  const a = sign * matrix.value[p];
  const side = problem.side(i, sign);
  const probed = problem.limit(z, direction);
  const other = problem.limit(z, -direction);
  const slack = side - a * probed - most;
  if (!(slack > Math.max(WORTHWHILE_FALL * Math.abs(a), problem.tolerance))) return false;
  const roomAtOther = side - a * other;
  const lifted = direction * cleanDifference(roomAtOther, most);
  if (!subtractsExactly(side, a, other) || !isModerate(Math.abs(roomAtOther) + Math.abs(most)))
    return false;
  if (lifted !== 0 && Math.abs(lifted) < LEAST_COEFFICIENT * activities.smallest[i]) return false;
  if (!isModerate(lifted * other)) return false;

  problem.setEntry(p, sign * lifted);
  problem.setSide(i, sign, roomAtOther + lifted * other);
  problem.tightenings++;
  return true;
}
