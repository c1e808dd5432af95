// Reads a solve's end off the tableau, in the caller's units.
import type { Certificate, Status } from "@qp/core";
import { Tolerance, type Answer } from "@qp/core/internal";
import { readStates, Side, type Tableau } from "@qp/simplex/internal";
import type { Engine } from "./engine.js";

/** The ends, short of an optimum, at which the basis is sound enough to give multipliers. */
const ENDS_AT_A_BASIS: readonly Status[] = [
  "iteration-limit",
  "superbasics-limit",
  "infeasible",
  "unbounded",
];

export function readPoint({ form, point }: Tableau, x: Float64Array): Float64Array {
  const { n, unit } = form;
  const scaled = point.x;
  for (let j = 0; j < n; j++) x[j] = scaled[j] * unit[j] + 0;
  return x;
}

/** The duals of the basis. At an optimum, variables between their bounds have none. */
function readDuals(engine: Engine, isOptimal: boolean): Pick<Answer, "columnDual" | "rowDual"> {
  const { form, point, costs } = engine.tableau;
  const { n, m, unit, costUnit } = form;
  const { side } = point;
  const gradient = engine.gradient();
  if (!isOptimal) engine.computeReducedCosts();
  const duals = { columnDual: new Float64Array(n), rowDual: new Float64Array(m) };
  const dual = (k: number): number =>
    side[k] > (isOptimal ? Side.Lower : Side.Superbasic)
      ? 0
      : (costs.d[k] * costUnit) / unit[k] + 0;
  for (let i = 0; i < m; i++) duals.rowDual[i] = dual(n + i);
  for (let j = 0; j < n; j++) {
    if (side[j] !== Side.Basic && !form.A.priced[j]) costs.computeColumn(j, gradient);
    duals.columnDual[j] = dual(j);
  }
  return duals;
}

/** `definite` says that H is known to be positive definite. */
export function readAnswer(
  engine: Engine,
  status: Status,
  definite: boolean,
): Omit<Answer, "seconds"> {
  const { tableau } = engine;
  const { n } = tableau.form;
  const answer: Omit<Answer, "seconds"> = {
    status,
    method: "sparse",
    iterations: tableau.progress.iterations,
    x: readPoint(tableau, new Float64Array(n)),
    ...readStates(tableau),
    superbasics: countSuperbasics(tableau.point.side),
  };
  if (status === "optimal") {
    Object.assign(answer, readDuals(engine, true));
    answer.unique = definite || isStrictMinimum(engine);
  } else if (ENDS_AT_A_BASIS.includes(status) && engine.factorizeInTime()) {
    Object.assign(answer, readDuals(engine, false));
  }
  if (status === "infeasible") answer.certificate = farkasCertificate(tableau);
  // Under the caller's own idea of an infinite step, a bound may well lie further on.
  const { infiniteStep } = tableau.parameters;
  if (status === "unbounded" && infiniteStep < Tolerance.infiniteBound) {
    answer.message = `The objective still improves after a step of ${infiniteStep}, which infiniteStep calls infinite.`;
  } else if (status === "unbounded") answer.certificate = rayCertificate(engine);
  return answer;
}

function countSuperbasics(side: Int8Array): number {
  let count = 0;
  for (let k = 0; k < side.length; k++) if (side[k] === Side.Superbasic) count++;
  return count;
}

/** Every way off the bounds raises the objective, and Z'HZ, being nonsingular, is definite. */
function isStrictMinimum({ tableau: { point, costs }, quadratic }: Engine): boolean {
  return point.side.every((side, k) => {
    if (side === Side.Superbasic) return quadratic !== undefined;
    return side === Side.Basic || side === Side.Fixed || costs.attraction(k) < -costs.tolerance;
  });
}

function farkasCertificate({ form, bound }: Tableau): Certificate {
  const rowMultiplier = bound.multiplier.map((y, i) => y / form.unit[form.n + i]);
  return { type: "farkas", rowMultiplier };
}

function rayCertificate({ tableau: { form, parameters }, primal }: Engine): Certificate {
  const { variable, rate, count } = primal.direction;
  const direction = new Float64Array(form.n);
  for (let p = 0; p < count; p++) {
    const k = variable[p];
    const blocked = Number.isFinite(rate[p] > 0 ? form.upper[k] : form.lower[k]);
    const isNoise = blocked && Math.abs(rate[p]) <= parameters.pivotTolerance;
    if (k < form.n && !isNoise) direction[k] = rate[p] * form.unit[k];
  }
  return { type: "ray", direction };
}
