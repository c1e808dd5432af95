// Reads a solve's end off the tableau, in the caller's units.
import type { Certificate, Status } from "@qp/core";
import { Tolerance, type Answer } from "@qp/core/internal";
import type { Engine } from "./engine.js";
import { Side } from "./point.js";
import { readStates } from "./states.js";
import type { Tableau } from "./tableau.js";

export function readPoint({ form, point }: Tableau, x: Float64Array): Float64Array {
  for (let j = 0; j < form.n; j++) x[j] = point.x[j] * form.unit[j] + 0;
  return x;
}

/** The duals of the variables from `first` on. Those between their bounds have none. */
export function readDuals(tableau: Tableau, first: number, duals: Float64Array): Float64Array {
  const { unit, costUnit } = tableau.form;
  const { side } = tableau.point;
  const { d } = tableau.costs;
  for (let k = first; k < first + duals.length; k++) {
    duals[k - first] = side[k] > Side.Lower ? 0 : (d[k] * costUnit) / unit[k] + 0;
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
  const { n, m } = tableau.form;
  const answer: Omit<Answer, "seconds"> = {
    status,
    method: "sparse",
    iterations: tableau.progress.iterations,
    x: readPoint(tableau, new Float64Array(n)),
    ...readStates(tableau),
    superbasics: tableau.point.side.filter((side) => side === Side.Superbasic).length,
  };
  if (status === "optimal") {
    answer.columnDual = readDuals(tableau, 0, new Float64Array(n));
    answer.rowDual = readDuals(tableau, n, new Float64Array(m));
    answer.unique = definite || isStrictMinimum(engine);
  }
  if (status === "infeasible") answer.certificate = farkasCertificate(tableau);
  // Under the caller's own idea of an infinite step, a bound may well lie further on.
  const { infiniteStep } = tableau.parameters;
  if (status === "unbounded" && infiniteStep < Tolerance.infiniteBound) {
    answer.message = `The objective still improves after a step of ${infiniteStep}, which infiniteStep calls infinite.`;
  } else if (status === "unbounded") answer.certificate = rayCertificate(engine);
  return answer;
}

/** Every way off the bounds raises the objective, and Z'HZ, being nonsingular, is definite. */
function isStrictMinimum({ tableau: { point, costs }, quadratic }: Engine): boolean {
  return point.side.every((side, k) => {
    if (side === Side.Superbasic) return quadratic !== undefined;
    return side === Side.Basic || side === Side.Fixed || costs.attraction(k) < -costs.tolerance;
  });
}

function farkasCertificate({ form, farkas }: Tableau): Certificate {
  const rowMultiplier = farkas.multiplier.map((y, i) => y / form.unit[form.n + i]);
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
