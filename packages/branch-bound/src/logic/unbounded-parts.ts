// A relaxation that omits constraints may be unbounded although the problem is not. Its ray then moves a
// variable that some condition can fix, so the model is split on that condition, until each part is bounded
// and can be searched. A ray that no condition touches leads on from every solution of its part.
import { QpError, type Status } from "@qp/core";
import { relaxed } from "../answer.js";
import { unlessRayDescends } from "../lifted/ranges.js";
import { applyConditions, type ZeroCondition } from "../omitted.js";
import { optimize } from "../optimize.js";
import type { Run } from "../run.js";
import type { SearchModel } from "../search-model.js";
import type { Ending } from "../tree/plan.js";
import { searchForPoint } from "../unbounded.js";

/** Lazy rows that stop a ray are sought among the solutions within each of these distances of the origin. */
const BOXES = [1e3, 1e6, 1e9];

const STILL_UNBOUNDED =
  "The problem is unbounded with all the rows that lazy has returned, and the callback cannot be asked about a ray; bound the variables.";

/** At `unbounded`, x is a solution. `sign` takes the objective to the caller's. */
export function searchUnboundedParts(run: Run, sign: number): Ending & { x?: Float64Array } {
  const { lazy } = run.model.omitted;
  const waiting = [run.model];
  const unfinished = (status: Status): Ending => ({
    status: status === "unbounded" ? "numerical-error" : status,
    bound: -Infinity,
  });
  let bound = Infinity;
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (run.mustEnd()) return unfinished(run.halt as Status);
    if (run.nodes >= run.strategy.nodeLimit) return unfinished("node-limit");
    run.countNodes(1);
    const part = lazy ? next.with(lazy.addedTo(next.problem)) : next;
    const { status, certificate, iterations } = run.subsolver.solve(relaxed(part.problem));
    run.iterations += iterations;
    if (status === "infeasible") continue;
    if (status === "optimal") {
      const ending = optimize(part, run);
      if (ending.status !== "optimal") return unfinished(ending.status);
      bound = Math.min(bound, ending.bound);
      continue;
    }
    if (certificate?.type !== "ray") return unfinished(status);
    const condition = conditionOn(certificate.direction, part);
    if (condition) waiting.push(...split(part, condition));
    else if (lazy && findsLazyRows(part, run)) waiting.push(next);
    else {
      const { inner, ending } = searchForPoint(part, run, -sign * Infinity);
      const { x } = inner.incumbent;
      if (x && lazy) throw new QpError("unsupported", STILL_UNBOUNDED, { field: "lazy" });
      if (x) {
        const open = unlessRayDescends(run, x, certificate.direction);
        if (open) run.incumbent.offer(x, "relaxation");
        return open ?? { status: "unbounded", bound: -Infinity, x };
      }
      if (ending.status !== "optimal") return unfinished(ending.status);
    }
  }
  return { status: "optimal", bound };
}

/** The condition that may yet apply whose variable the ray moves most. */
function conditionOn(
  ray: Float64Array,
  { problem, omitted }: SearchModel,
): ZeroCondition | undefined {
  const { lower, upper } = problem;
  let [best, most]: [ZeroCondition | undefined, number] = [undefined, 0];
  for (const condition of omitted.conditions) {
    const { control, value, column } = condition;
    if (value < lower[control] || value > upper[control] || lower[column] === upper[column])
      continue;
    if (Math.abs(ray[column]) > most) [best, most] = [condition, Math.abs(ray[column])];
  }
  return best;
}

function split(model: SearchModel, { control, value }: ZeroCondition): SearchModel[] {
  return [1 - value, value].flatMap((choice) => {
    const [lower, upper] = [model.problem.lower.slice(), model.problem.upper.slice()];
    if (choice < lower[control] || choice > upper[control]) return [];
    lower[control] = upper[control] = choice;
    const valueOf = (j: number): number => (j === control ? choice : NaN);
    const holds = applyConditions(model.omitted.conditions, valueOf, { lower, upper });
    return holds ? [model.with({ lower, upper })] : [];
  });
}

/** Searches ever larger boxes, until the callback gives a new row or the run must end. */
function findsLazyRows(model: SearchModel, run: Run): boolean {
  const { lower, upper } = model.problem;
  const rows = model.omitted.lazy?.rows ?? [];
  const { length } = rows;
  return BOXES.some((size) => {
    const box = model.with({
      lower: lower.map((low, j) => (low > -Infinity ? low : Math.min(0, upper[j]) - size)),
      upper: upper.map((high, j) => (high < Infinity ? high : Math.max(0, lower[j]) + size)),
    });
    return optimize(box, run).status === "node-limit" || rows.length > length || run.mustEnd();
  });
}
