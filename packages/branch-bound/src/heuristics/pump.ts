// The feasibility pump. It alternates between rounding a point, with propagation, and finding the
// point of the relaxation nearest to that rounding, until the two meet. The objective pulls at first,
// and fades. A rounding that comes up twice is shaken.
import { maxAbs, ValidProblem } from "@qp/core";
import { SparseSolver } from "@qp/reduced-gradient";
import type { Subproblem } from "../subproblem.js";

const MOST_ROUNDS = 60;
/** The weight of the objective falls by this factor in each round. */
const FADING = 0.7;

/** Pumps from a point for about this many iterations, and leaves the domain as it was. */
export function pump(subproblem: Subproblem, start: Float64Array, iterations: number): void {
  const { model, domain, run } = subproblem;
  const { c, integer } = model.problem;
  const { lower, upper } = domain;
  const linear = new ValidProblem({ ...model.problem, lower, upper, H: undefined, integer: [] });
  const solver = new SparseSolver(linear, {
    shouldStop: () => run.mustEnd(),
    iterationLimit: Math.ceil(iterations),
  });
  const last = run.effort + iterations;
  const seen = new Set<number>();
  let [x, weight] = [start, 1 / (maxAbs(c) || 1)];
  for (let round = 0; round < MOST_ROUNDS && run.effort < last; round++, weight *= FADING) {
    let target = rounding(subproblem, x, 0);
    const key = integer.reduce((hash, j) => (Math.imul(hash, 31) + target[j]) | 0, 0);
    if (seen.has(key)) target = rounding(subproblem, x, 1);
    seen.add(key);

    // The distance is linear in a variable that is rounded to a bound; others are only nudged.
    const distance = c.map((cost) => weight * cost);
    for (const j of integer) {
      if (target[j] === lower[j]) distance[j] += 1;
      else if (target[j] === upper[j]) distance[j] -= 1;
      else distance[j] += 0.1 * Math.sign(x[j] - target[j]);
    }
    solver.update({ c: distance });
    const result = solver.solve();
    run.iterations += result.iterations;
    run.effort += result.iterations + 1;
    if (result.status !== "optimal") return;
    x = result.x;
    if (subproblem.fractional(x).length === 0) return void subproblem.offer(x, "pump", true);
  }
}

/** Rounds the integers, the largest fractions first, at thresholds within `spread` around ½. */
function rounding(
  { model, domain, run }: Subproblem,
  x: Float64Array,
  spread: number,
): Float64Array {
  const { lower, upper, mark } = domain;
  const target = x.slice();
  const pull = (j: number): number => Math.min(1, x[j] - lower[j]);
  for (const j of [...model.problem.integer].sort((i, k) => pull(k) - pull(i))) {
    const nearest = Math.round(x[j] + spread * (run.random() - 0.5));
    target[j] = Math.max(lower[j], Math.min(nearest, upper[j]));
    const before = domain.mark;
    if (!domain.fix(j, target[j])) domain.undo(before);
  }
  domain.undo(mark);
  return target;
}
