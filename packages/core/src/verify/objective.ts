import { CompensatedSum } from "../compensated.js";
import type { Hessian } from "../hessian.js";
import type { Vector } from "../problem.js";
import type { ValidProblem } from "../valid-problem.js";

/** The objective at a point, with what is needed to judge errors in it. */
export interface ObjectiveAt {
  value: number;
  /** The summed sizes of the terms of `value`. */
  terms: number;
  Hx: Float64Array;
}

/** offset + c'x + ½ x'Hx. */
export function evaluateObjective(
  { n, c, offset }: ValidProblem,
  hessian: Hessian,
  x: Vector,
): ObjectiveAt {
  const Hx = new Float64Array(n);
  if (hessian.size > 0) hessian.multiply(x instanceof Float64Array ? x : Float64Array.from(x), Hx);
  const sum = new CompensatedSum().reset(offset);
  let terms = Math.abs(offset);
  for (let j = 0; j < n; j++) {
    if (x[j] === 0) continue;
    sum.addProduct(c[j], x[j]).add((Hx[j] / 2) * x[j]);
    terms += Math.abs(c[j] * x[j]) + Math.abs(Hx[j] * x[j]) / 2;
  }
  return { value: sum.value, terms, Hx };
}
