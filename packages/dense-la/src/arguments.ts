// Checks the arguments of the public factorizations, before anything is changed.
import { QpError, type Vector } from "@qp/core";
import { readFinite, requireVector, show } from "@qp/core/internal";

/** A copy of a vector of `length` finite numbers. */
export function readVector(given: Vector, field: string, length: number): Float64Array {
  return readFinite(requireVector(given, field), field, length);
}

/** Throws unless `index` is one of 0, …, count − 1. */
export function requirePosition(index: number, field: string, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  const message = `${field} is ${show(index)}, but must be a whole number, at least 0 and below ${count}.`;
  throw new QpError("out-of-range", message, { field });
}
