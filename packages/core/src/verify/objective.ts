import { CompensatedSum } from "../compensated.js";
import type { Hessian } from "../hessian.js";
import type { Vector } from "../problem.js";
import { EPSILON, Tolerance } from "../tolerances.js";
import type { ValidProblem } from "../valid-problem.js";

/** The objective at a point, with what is needed to judge errors in it. */
export interface ObjectiveAt {
  value: number;
  /** The summed sizes of the terms of `value`. */
  terms: number;
  Hx: Float64Array;
}

/** offset + c'x + ½ x'Hx. */
export function evaluateObjective(problem: ValidProblem, hessian: Hessian, x: Vector): ObjectiveAt {
  const Hx = new Float64Array(problem.n);
  if (hessian.size > 0) hessian.multiply(x instanceof Float64Array ? x : Float64Array.from(x), Hx);
  const plain = objectiveFrom(problem, x, Hx);
  const { H } = problem;
  if (!H || !("values" in H)) return plain;

  // Far out along a flat direction, Hx is the small difference of huge terms.
  let length = 0;
  for (let j = 0; j < H.cols; j++) length += Math.abs(x[j]);
  const error = EPSILON * hessian.largestEntry() * length * length;
  if (!(error > Tolerance.cancellation * Math.abs(plain.value))) return plain;
  const sum = new CompensatedSum();
  for (let j = 0; j < H.cols; j++) Hx[j] = sum.reset().addColumnProduct(H, j, x, 1).value;
  return objectiveFrom(problem, x, Hx);
}

function objectiveFrom({ n, c, offset }: ValidProblem, x: Vector, Hx: Float64Array): ObjectiveAt {
  const sum = new CompensatedSum().reset(offset);
  let terms = Math.abs(offset);
  for (let j = 0; j < n; j++) {
    if (x[j] === 0) continue;
    sum.addProduct(c[j], x[j]).add((Hx[j] / 2) * x[j]);
    terms += Math.abs(c[j] * x[j]) + Math.abs(Hx[j] * x[j]) / 2;
  }
  return { value: sum.value, terms, Hx };
}
