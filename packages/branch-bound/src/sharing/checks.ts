// Checks on data that comes from another thread or machine.
import { QpError } from "@qp/core";

export const isNumber = (value: unknown): boolean =>
  typeof value === "number" && !Number.isNaN(value);

/** Whether these are pairs of a bound of one of n variables and its value. */
export function isBoundList(pairs: readonly number[], n: number): boolean {
  const isEntry = (entry: number, k: number): boolean =>
    k % 2 === 1 ? isNumber(entry) : Number.isInteger(entry) && entry >= 0 && entry < 2 * n;
  return Array.isArray(pairs) && pairs.length % 2 === 0 && pairs.every(isEntry);
}

export function refuse(field: string): never {
  throw new QpError("wrong-type", `The ${field} of a shared search are malformed.`, { field });
}
