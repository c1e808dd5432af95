// A second-order cone as the search holds it. Each member is a multiple of one variable plus a
// constant, so that presolve is free to remove the variables that only stood for such a term.
import type { Cone } from "@qp/core";
import { NONE } from "@qp/propagation/internal";
import type { Row } from "../separators/row.js";
import { CUT_ROUNDING } from "../separators/safe-cut.js";

/** scale · x[column] + shift. A constant has the column NONE. */
export interface Member {
  column: number;
  scale: number;
  shift: number;
}

/** ‖tail‖ ≤ head₀; or, if rotated, ‖tail‖² ≤ 2·head₀·head₁. Bounds keep the head from being negative. */
export interface AffineCone {
  type: Cone["type"];
  head: Member[];
  tail: Member[];
  /** The tail rests on binaries alone, in the form that `onOrOff` gives. */
  isBinary?: boolean;
}

export type Term = [factor: number, member: Member];

export const constantMember = (shift: number): Member => ({ column: NONE, scale: 0, shift });

export const plainMember = (column: number): Member => ({ column, scale: 1, shift: 0 });

export function valueOf({ column, scale, shift }: Member, x: Float64Array): number {
  return column === NONE ? shift : scale * x[column] + shift;
}

/** The variables that the cones speak of, with repeats. */
export function columnsOf(cones: readonly AffineCone[]): number[] {
  return cones
    .flatMap(({ head, tail }) => [...head, ...tail].map(({ column }) => column))
    .filter((j) => j !== NONE);
}

/** The cones with each variable j replaced by `substitute(j)`. */
export function substituted(
  cones: readonly AffineCone[],
  substitute: (j: number) => Member,
): AffineCone[] {
  const replaced = (member: Member): Member =>
    member.column === NONE ? member : composed(member, substitute(member.column));
  return cones.map((cone) => ({
    ...cone,
    head: cone.head.map(replaced),
    tail: cone.tail.map(replaced),
  }));
}

/** `outer`, whose variable is `inner`. */
export function composed(outer: Member, inner: Member): Member {
  const shift = outer.scale * inner.shift + outer.shift;
  return { column: inner.column, scale: outer.scale * inner.scale, shift };
}

export function lengthOf(tail: readonly Member[], x: Float64Array): number {
  let squares = 0;
  for (const member of tail) squares += valueOf(member, x) ** 2;
  return Math.sqrt(squares);
}

/** The cut Σ terms ≤ 0, scaled so that its largest coefficient is 1, with room for rounding errors. */
export function cutOf(terms: readonly Term[]): Row {
  const sums = new Map<number, number>();
  let side = 0;
  for (const [factor, { column, scale, shift }] of terms) {
    side += CUT_ROUNDING * Math.abs(factor * shift) - factor * shift;
    if (column !== NONE) sums.set(column, (sums.get(column) ?? 0) + factor * scale);
  }
  let unit = 0;
  for (const [j, a] of sums) {
    if (a === 0) sums.delete(j);
    unit = Math.max(unit, Math.abs(a));
  }
  const [index, values] = [new Int32Array(sums.size), new Float64Array(sums.size)];
  let p = 0;
  for (const [j, a] of sums) [index[p], values[p++]] = [j, a / unit];
  return { index, values, lower: -Infinity, upper: side / (unit || 1), isTangent: true };
}
