// Diving: rounds one variable, propagates and re-solves, until the point is integral or hopeless.
// A step that fails is tried the other way, once.
import { lowerOf, upperOf } from "../domain.js";
import { isPruned, type Subproblem } from "../subproblem.js";

/** The cost of rounding variable j by `step`; a dive takes the cheapest rounding of all. */
export type DiveRule = (j: number, step: number, value: number) => number;

/** The rules, to be used in turn. */
export function diveRules({ model, run }: Subproblem): DiveRule[] {
  const { A, c, rowLower, rowUpper } = model.problem;
  const locks = new Int32Array(2 * A.cols);
  for (let j = 0; j < A.cols; j++) {
    for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
      const i = A.rowIndex[p];
      if (rowUpper[i] < Infinity) locks[2 * j + +(A.values[p] < 0)]++;
      if (rowLower[i] > -Infinity) locks[2 * j + +(A.values[p] > 0)]++;
    }
  }
  const rate = (j: number, step: number): number =>
    run.pseudocosts.rate(2 * model.columns[j] + +(step < 0)) + 1e-12;

  const nearlyUp: DiveRule = (_, step) => (step > 0 ? step : 1 - step);
  const guided: DiveRule = (j, step, value) => {
    const best = run.incumbent.x?.[model.columns[j]];
    return Math.abs(step) + (best !== undefined && (best - value) * step < 0 ? 1 : 0);
  };
  const fewestLocks: DiveRule = (j, step) => {
    const count = locks[2 * j + +(step < 0)];
    return (count === 0 ? A.rows : count) + Math.abs(step);
  };
  const longestColumn: DiveRule = (j, step) =>
    c[j] >= 0 === step > 0
      ? (Math.abs(c[j] * step) + 1e-9 * step) / (1 + A.colStart[j + 1] - A.colStart[j])
      : Infinity;
  const cheapest: DiveRule = (j, step) =>
    (rate(j, step) * step * step) / (rate(j, -step) * (1 - Math.abs(step)) ** 2);
  return [nearlyUp, guided, longestColumn, cheapest, fewestLocks];
}

/** Dives from a point for about this many iterations, and leaves the domain as it was. */
export function dive(
  subproblem: Subproblem,
  start: Float64Array,
  rule: DiveRule,
  iterations: number,
): void {
  const { domain, run } = subproblem;
  const { mark } = domain;
  const last = subproblem.effort + iterations;
  const attempt = (bound: number, value: number): Float64Array | "pruned" | "failed" => {
    const before = domain.mark;
    const outcome = domain.impose(bound, value) ? subproblem.solve(iterations) : undefined;
    if (outcome && !isPruned(outcome)) return outcome.status === "optimal" ? outcome.x : "failed";
    domain.undo(before);
    return "pruned";
  };

  let x: ReturnType<typeof attempt> = start;
  while (typeof x !== "string" && !run.mustEnd()) {
    const fractional = subproblem.fractional(x);
    if (fractional.length === 0) subproblem.offer(x, "diving");
    if (fractional.length === 0 || subproblem.effort > last) break;
    let [j, up, least] = [fractional[0], true, Infinity];
    for (const k of fractional) {
      const down = Math.floor(x[k]) - x[k];
      const [ifDown, ifUp] = [rule(k, down, x[k]), rule(k, down + 1, x[k])];
      if (Math.min(ifDown, ifUp) < least)
        [j, up, least] = [k, ifUp <= ifDown, Math.min(ifDown, ifUp)];
    }
    const floor: number = Math.floor(x[j]);
    x = up ? attempt(lowerOf(j), floor + 1) : attempt(upperOf(j), floor);
    if (x === "pruned") x = up ? attempt(upperOf(j), floor) : attempt(lowerOf(j), floor + 1);
  }
  domain.undo(mark);
}
