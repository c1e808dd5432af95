// An expanded linear expression, whose terms are variables and calls of functions.

/** constant + Σ coefficientsₖ·x[indicesₖ]. No index is repeated. */
export interface Terms {
  constant: number;
  indices: number[];
  coefficients: number[];
}

/** Those terms + Σ weight·call. No call is repeated. */
export interface LinearForm extends Terms {
  calls: { weight: number; call: Call }[];
}

export type Point = readonly [x: number, y: number];

/** A function applied to linear forms. */
export interface Call {
  kind: "abs" | "max" | "min" | "and" | "or" | "piecewise" | "norm";
  operands: LinearForm[];
  /** The breakpoints of `piecewise`. */
  points: Point[];
  /** Greater than that of every call within the operands. */
  depth: number;
}

/** The slope between points k and k + 1. */
export function slopeAfter(points: readonly Point[], k: number): number {
  return (points[k + 1][1] - points[k][1]) / (points[k + 1][0] - points[k][0]);
}

export function formOfColumn(j: number): LinearForm {
  return { constant: 0, indices: [j], coefficients: [1], calls: [] };
}

/** Σ weight·form. */
export function combine(parts: (readonly [weight: number, form: LinearForm])[]): LinearForm {
  const [columns, calls] = [new Map<number, number>(), new Map<Call, number>()];
  const add = <Key>(sums: Map<Key, number>, key: Key, value: number): unknown =>
    sums.set(key, (sums.get(key) ?? 0) + value);
  let constant = 0;
  for (const [scale, form] of parts) {
    constant += scale * form.constant;
    form.indices.forEach((j, k) => add(columns, j, scale * form.coefficients[k]));
    for (const { weight, call } of form.calls) add(calls, call, scale * weight);
  }
  return {
    constant,
    indices: [...columns.keys()],
    coefficients: [...columns.values()],
    calls: Array.from(calls, ([call, weight]) => ({ weight, call })),
  };
}

/** For each form that has been edited, the position of each variable in it. */
const positions = /* @__PURE__ */ new WeakMap<Terms, Map<number, number>>();

/** Sets the coefficient of variable j, in constant time after the first edit of a form. */
export function setTerm(form: Terms, j: number, coefficient: number): void {
  const positionOf = positions.get(form) ?? new Map(form.indices.map((index, k) => [index, k]));
  const k = positionOf.get(j) ?? form.indices.length;
  positions.set(form, positionOf.set(j, k));
  form.indices[k] = j;
  form.coefficients[k] = coefficient;
}
