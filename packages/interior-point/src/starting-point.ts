// A start in the manner of Mehrotra: the point that best fits the equations and the near bounds,
// with its slacks and duals shifted until they are positive and of balanced size.
import { multiplyTransposed } from "@qp/core/internal";
import type { Iterate, Sides } from "./iterate.js";
import type { KktSystem } from "./kkt-system.js";
import type { ScaledProblem } from "./scaled-problem.js";

const REGULARIZATION = { variables: 1e-6, rows: 1e-8 };
/** Slacks and duals start no smaller than this. */
const SMALLEST = 1e-2;
/** A bound is far when its slack is this many times the largest violation. */
const FAR = 1e6;

/** Fills `point`, whose v arrives holding the values to stay near. */
export function chooseStart(
  problem: ScaledProblem,
  sides: Sides,
  kkt: KktSystem,
  point: Iterate,
): void {
  const { n, size, c, lower, upper } = problem;
  const { u, v, t, z } = point;
  for (let k = 0; k < size; k++) {
    const bounded = lower[k] > -Infinity || upper[k] < Infinity;
    kkt.diagonal[k] = !bounded || problem.isEquation(k) ? 0 : k < n ? 1 : -1;
    v[k] = Math.max(lower[k], Math.min(v[k], upper[k]));
    u[k] = k < n ? kkt.diagonal[k] * v[k] : v[k];
  }
  kkt.factorize(REGULARIZATION);

  // The values: the least change of v that satisfies the rows.
  kkt.solveRoughly(u, u);
  for (let k = 0; k < size; k++) {
    if (k < n) v[k] = u[k];
    else if (!problem.isEquation(k)) v[k] += u[k];
  }

  // The duals: the least z that balances the gradient there.
  const dual = new Float64Array(size);
  multiplyTransposed(problem.K, u.fill(0, n), dual);
  for (let k = 0; k < size; k++) dual[k] = k < n ? c[k] + dual[k] : 0;
  kkt.solveRoughly(dual, dual);
  for (let k = n; k < size; k++) u[k] = -dual[k];

  for (let s = 0; s < sides.count; s++) {
    const k = sides.node[s];
    t[s] = sides.sign[s] * (v[k] - sides.bound[s]);
    z[s] = sides.sign[s] * dual[k];
    if (lower[k] > -Infinity && upper[k] < Infinity) z[s] = Math.max(0, z[s]);
  }
  shiftInside(t, z);
}

function shiftInside(t: Float64Array, z: Float64Array): void {
  let slackShift = SMALLEST;
  let dualShift = SMALLEST;
  for (let s = 0; s < t.length; s++) {
    slackShift = Math.max(slackShift, -1.5 * t[s]);
    dualShift = Math.max(dualShift, -1.5 * z[s]);
  }
  // A bound that is very far away would dominate the averages; it gets a small dual instead.
  const far = FAR * Math.max(1, slackShift);
  let [products, slacks, duals] = [0, 0, 0];
  for (let s = 0; s < t.length; s++) {
    const slack = Math.min(far, (t[s] += slackShift));
    products += slack * (z[s] += dualShift);
    slacks += slack;
    duals += z[s];
  }
  for (let s = 0; s < t.length; s++) {
    z[s] = (z[s] + products / slacks / 2) * Math.min(1, far / t[s]);
    t[s] += products / duals / 2;
  }
}
