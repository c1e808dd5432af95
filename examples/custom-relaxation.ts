// A solver of your own under the integer search. This one is for the knapsack problem,
//   minimize c'x  subject to  a'x ≤ b  and finite bounds,  with every aⱼ > 0,
// whose relaxation Dantzig's greedy rule solves: fill the room in the order of cⱼ / aⱼ.
//
// The search hands over a minimization, with A sparse by columns and every vector filled in.
// Presolve and heuristics would hand over problems of other shapes, so use it with them off:
//   solve(problem, { relaxation: greedyKnapsack, presolve: false, heuristics: false })
import type { NodeOutcome, Problem, Relaxation, SparseMatrix, Vector } from "@qp/core";

export function greedyKnapsack(problem: Problem): Relaxation {
  const { rows, cols, values: weight } = problem.A as SparseMatrix;
  if (rows !== 1 || weight.length !== cols || !weight.every((entry) => entry > 0) || problem.H)
    throw new Error("This relaxation takes an LP with one row of positive weights.");
  const [c, lower, upper, [capacity]] = [
    problem.c,
    problem.lower,
    problem.upper,
    problem.rowUpper,
  ].map((vector) => Float64Array.from(vector as Vector));
  const order = [...c.keys()]
    .filter((j) => c[j] < 0)
    .sort((j, k) => c[j] / weight[j] - c[k] / weight[k]);

  function solve(): NodeOutcome {
    const x = lower.slice();
    let room = x.reduce((left, value, j) => left - weight[j] * value, capacity);
    const isFeasible = room >= 0 && lower.every((low, j) => low <= upper[j]);
    // The row's dual is the cost per weight of the first item that does not fit whole.
    let dual = 0;
    for (const j of isFeasible ? order : []) {
      const step = Math.min(upper[j] - lower[j], room / weight[j]);
      x[j] += step;
      room -= weight[j] * step;
      if (x[j] === upper[j]) continue;
      dual = c[j] / weight[j];
      break;
    }
    const objective = x.reduce((sum, value, j) => sum + c[j] * value, problem.offset ?? 0);
    return {
      status: isFeasible ? "optimal" : "infeasible",
      // The search prunes on `bound`, so it must never exceed the true optimum.
      bound: isFeasible ? objective : Infinity,
      objective,
      x,
      columnDual: c.map((cost, j) => cost - dual * weight[j]),
      rowDual: Float64Array.of(dual),
      iterations: 1,
    };
  }

  return {
    setBounds(j, low, high) {
      lower[j] = low;
      upper[j] = high;
    },
    solve,
    // Each solve starts from nothing, so there is no state to keep.
    save: () => ({}),
    restore() {},
  };
}
