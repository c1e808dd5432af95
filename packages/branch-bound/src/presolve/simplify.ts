// Integer presolve: rounds of the general reductions, each followed by those that need integrality.
// What is left holds an optimum, if the model has one.
import { presolve } from "@qp/presolve/internal";
import { hasBigM } from "../big-m.js";
import { Domain } from "../domain.js";
import type { Model } from "../model.js";
import { RowList } from "../row-list.js";
import type { Run } from "../run.js";
import { tightenCoefficients } from "./coefficients.js";
import { probe } from "./probing.js";
import { roundSides } from "./round-sides.js";

const MOST_ROUNDS = 4;
const PROBING_ROUNDS = 2;
/** Another round follows one that made this many changes for each variable. */
const WORTHWHILE = 0.01;

function reduce(model: Model, run: Run): Model {
  const { problem, columns, postsolve } = presolve(model.problem, { budget: run.budget });
  const { n, m } = problem;
  const duals = { columnDual: new Float64Array(n), rowDual: new Float64Array(m) };
  const states = { columnState: new Int8Array(n), rowState: new Int8Array(m) };
  return model.reducedTo(problem, columns, (x) => postsolve({ x, ...duals, ...states }).x);
}

/** Propagates, perhaps probes, and tightens coefficients. Undefined if there is no integer point. */
function strengthen(
  model: Model,
  run: Run,
  probes: boolean,
): { model: Model; changes: number } | undefined {
  const domain = new Domain(model, run.strategy.feasibilityTolerance);
  const list = new RowList(model.problem.n);
  if (!domain.propagate() || (probes && !probe(domain, list, run))) return undefined;
  if (run.mustEnd()) return { model, changes: 0 };
  const { lower, upper, trail } = domain;
  const moved = trail.filter((bound) => model.isInteger[bound >> 1] || domain.isFixed(bound >> 1));
  const changes = list.count + moved.length + tightenCoefficients(domain, list);
  return { model: changes > 0 ? model.with({ ...list.parts(), lower, upper }) : model, changes };
}

/** Undefined if there is no integer point. Without `thorough` it does not probe. */
export function simplify(given: Model, run: Run, thorough: boolean): Model | undefined {
  const tolerance = run.strategy.feasibilityTolerance;
  let model = roundSides(given, tolerance);
  // A big M comes down first, before any reduction divides by it.
  if (model && hasBigM(model.problem)) model = strengthen(model, run, false)?.model;
  for (let round = 0, settled = false; model && !run.mustEnd(); round++) {
    const reduced = reduce(model, run);
    if (run.mustEnd()) break;
    model = roundSides(reduced, tolerance);
    if (model === undefined || settled || run.mustEnd()) break;
    const stronger = strengthen(model, run, thorough && round < PROBING_ROUNDS);
    if (stronger === undefined || stronger.changes === 0) return stronger?.model;
    model = stronger.model;
    const isLast = !thorough || round + 1 === MOST_ROUNDS;
    settled = isLast || stronger.changes < WORTHWHILE * model.problem.n;
  }
  return model;
}
