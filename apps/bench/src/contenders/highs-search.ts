// The baseline for integer QPs, which `highs` refuses: the search that a user would write around it.
// Depth first, on the most fractional variable, nearer side first, changing bounds in one live model.
import { conicField, Hessian, maxAbs, Tolerance, validate, ValidProblem } from "@qp/core/internal";
import loadHighs from "highs";
import type { Attempt, Contender } from "./contender.js";
import { highsModel } from "./highs.js";

const GAP = 1e-6;

/** The bounds of the integer variables, in the order of `problem.integer`. */
interface Box {
  lower: number[];
  upper: number[];
}

/** The two halves of a box, the nearer last; none if the values are all integers. */
function split({ lower, upper }: Box, values: number[]): Box[] {
  const distances = values.map((value) => Math.abs(value - Math.round(value)));
  const k = distances.reduce((best, distance, i) => (distance > distances[best] ? i : best), 0);
  if (distances[k] <= Tolerance.integrality) return [];
  const floor = Math.floor(values[k]);
  const down = { lower, upper: upper.map((bound, i) => (i === k ? floor : bound)) };
  const up = { lower: lower.map((bound, i) => (i === k ? floor + 1 : bound)), upper };
  return values[k] - floor < 0.5 ? [up, down] : [down, up];
}

/** `highs` stalls on an H as small as a covariance, so the objective is scaled up to order 1. */
function scaledRelaxation(problem: ValidProblem): ValidProblem {
  const H = problem.H && new Hessian(problem.H).matrix();
  const scale = Math.max(1, 1 / (maxAbs(H?.values ?? []) || 1));
  return new ValidProblem({
    ...problem,
    c: problem.c.map((cost) => scale * cost),
    offset: scale * problem.offset,
    H: H && { ...H, values: H.values.map((entry) => scale * entry) },
    integer: [],
  });
}

export const highsSearch: Contender = async (given, { timeLimit }) => {
  const problem = validate(given);
  const { integer, sign } = problem;
  if (integer.length === 0 || conicField(problem)) return undefined;
  const library = await loadHighs();
  const data = highsModel(scaledRelaxation(problem));
  const { optimal, infeasible } = library.constants.modelStatus;
  const pick = (vector: ArrayLike<number>): number[] => integer.map((j) => vector[j]);

  const solve = (): Attempt =>
    library.withModel(data, (model) => {
      model.options.set({ output_flag: false, time_limit: timeLimit });
      const deadline = performance.now() + 1000 * timeLimit;
      const open: Box[] = [{ lower: pick(problem.lower), upper: pick(problem.upper) }];
      const attempt = {
        status: "infeasible",
        x: new Float64Array(problem.n),
        iterations: 0,
        nodes: 0,
      };
      let [cutoff, failed] = [Infinity, false];
      for (let box = open.pop(); box; box = open.pop()) {
        if (performance.now() > deadline) return { ...attempt, status: "time-limit" };
        model.changeColsBounds({ kind: "set", indices: [...integer] }, box.lower, box.upper);
        const { modelStatus } = model.run();
        attempt.nodes++;
        const counter = problem.H ? "qp_iteration_count" : "simplex_iteration_count";
        attempt.iterations += Math.max(0, Number(model.info.get(counter)));
        failed ||= modelStatus !== optimal && modelStatus !== infeasible;
        const objective = modelStatus === optimal ? sign * model.getObjectiveValue() : Infinity;
        if (objective >= cutoff) continue;
        const x = model.getSolution().colValue;
        const halves = split(box, pick(x));
        open.push(...halves);
        if (halves.length > 0) continue;
        cutoff = objective - GAP * Math.abs(objective);
        attempt.x.set(x);
        attempt.status = "optimal";
      }
      return failed ? { ...attempt, status: "a subproblem failed" } : attempt;
    });
  return { solve };
};
