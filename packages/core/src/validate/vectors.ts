// Reads the caller's vectors into typed arrays, naming the entry at fault.
import { QpError, show } from "../error.js";
import type { Vector } from "../problem.js";

/** The most variables or rows that a problem may have. */
export const MAX_DIMENSION = 20_000_000;

export function isVector(value: unknown): value is Vector {
  return typeof value === "object" && value !== null && Number.isInteger((value as Vector).length);
}

/** Returns the value if it is an array, of that length if one is given, and throws otherwise. */
export function requireVector(value: unknown, field: string, length?: number): Vector {
  if (!isVector(value)) {
    throw new QpError("wrong-type", `${field} must be an array, but is ${show(value)}.`, { field });
  }
  if (length !== undefined && value.length !== length) {
    const message = `${field} has length ${value.length}, but must have length ${length}.`;
    throw new QpError("wrong-length", message, { field });
  }
  return value;
}

/** Returns the value if it is a whole number of at least 0, and throws otherwise. */
export function requireDimension(value: unknown, place: string, field: string): number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < 0) {
    const message = `${place} must be a whole number, but is ${show(value)}.`;
    throw new QpError("wrong-type", message, { field });
  }
  if (value > MAX_DIMENSION) {
    const message = `${place} is ${value}, above the limit of ${MAX_DIMENSION}.`;
    throw new QpError("too-large", message, { field });
  }
  return value;
}

/** The error for an entry, written as `place`, that is not a finite number. */
export function badEntry(value: unknown, place: string, field: string, index?: number): QpError {
  const code = typeof value === "number" ? "not-finite" : "wrong-type";
  const message = `${place} is ${show(value)}, but must be a finite number.`;
  return new QpError(code, message, { field, index });
}

/** A copy of a vector of finite numbers; zeros if it is absent. */
export function readFinite(given: unknown, field: string, length: number): Float64Array {
  const copy = new Float64Array(length);
  if (given == null) return copy;
  const vector = requireVector(given, field, length);
  for (let k = 0; k < length; k++) {
    const value = vector[k];
    if (!Number.isFinite(value)) throw badEntry(value, `${field}[${k}]`, field, k);
    copy[k] = value;
  }
  return copy;
}

/** A copy of a vector of bounds, with `none` (∓∞) for each that is absent, null or huge. */
export function readBounds(
  given: unknown,
  field: string,
  length: number,
  none: number,
  infiniteBound: number,
): Float64Array {
  const copy = new Float64Array(length);
  if (given == null) return copy.fill(none);
  const vector = requireVector(given, field, length);
  for (let index = 0; index < length; index++) {
    const value: unknown = vector[index];
    copy[index] = none;
    if (value === null) continue;
    if (typeof value !== "number" || Number.isNaN(value)) {
      const code = typeof value === "number" ? "not-finite" : "wrong-type";
      const message = `${field}[${index}] is ${show(value)}; write ${none} for no bound.`;
      throw new QpError(code, message, { field, index });
    }
    if (Math.abs(value) < infiniteBound) copy[index] = value;
    else if (value * none < 0) {
      const message = `${field}[${index}] is ${value}, an infinite bound that no value can meet; write ${none} for no bound.`;
      throw new QpError("bad-bound", message, { field, index });
    }
  }
  return copy;
}

export function requireIndex(
  value: unknown,
  limit: number,
  place: string,
  field: string,
  index: number,
): void {
  if (Number.isInteger(value) && (value as number) >= 0 && (value as number) < limit) return;
  const message = `${place}[${index}] is ${show(value)}, but must be a whole number from 0 to ${limit - 1}.`;
  throw new QpError("out-of-range", message, { field, index });
}

/** Indices below `limit`, in the order given, each once. */
export function readIndices(given: unknown, field: string, limit: number): number[] {
  const indices = requireVector(given, field);
  const distinct = new Set<number>();
  for (let k = 0; k < indices.length; k++) {
    requireIndex(indices[k], limit, field, field, k);
    distinct.add(indices[k]);
  }
  return [...distinct];
}
