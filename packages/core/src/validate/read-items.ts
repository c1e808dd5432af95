// Reads the fields of a problem that are lists of small objects, such as sets and cones.
import { QpError, show, type QpErrorCode } from "../error.js";
import type { Problem } from "../problem.js";
import { constraintLabel, type ValidProblem } from "../valid-problem.js";
import { readIndices, requireVector } from "./vectors.js";

export type Item = Record<string, unknown>;

/** Reads a list of objects. A fault in one of them gets the list's field and the object's index. */
export function readItems<T>(
  problem: Problem,
  field: "sos" | "indicators" | "quadraticRows" | "cones",
  keys: string[],
  read: (item: Item, place: string) => T,
): T[] {
  return Array.from<unknown, T>(requireVector(problem[field] ?? [], field), (item, index) => {
    const place = `${field}[${index}]`;
    try {
      if (typeof item !== "object" || item === null || Array.isArray(item)) {
        fail("wrong-type", `${place} must be an object, but is ${show(item)}.`);
      }
      const unknown = Object.keys(item).find((key) => !keys.includes(key));
      if (unknown !== undefined) {
        fail("wrong-type", `${place} has ${show(unknown)}, but takes only ${keys.join(", ")}.`);
      }
      return read(item as Item, place);
    } catch (error) {
      if (!(error instanceof QpError)) throw error;
      throw new QpError(error.code, error.message, { field, index });
    }
  });
}

export function fail(code: QpErrorCode, message: string): never {
  throw new QpError(code, message);
}

/** The variables of an item, in the order given. None may be repeated. */
export function readMembers(columns: unknown, place: string, rest: ValidProblem): number[] {
  const members = readIndices(columns, `${place}.columns`, rest.n);
  const repeated = Array.from(columns as number[]).find((j, k) => j !== members[k]);
  if (repeated !== undefined) {
    fail("repeated-entry", `${place} has ${constraintLabel(rest, repeated)} twice.`);
  }
  return members;
}

/** The whole number under `key`, from 0 up to `limit`. */
export function readBelow(item: Item, key: string, place: string, limit: number): number {
  const given = item[key] as number;
  if (Number.isInteger(given) && given >= 0 && given < limit) return given;
  const range =
    limit > 0 ? `a whole number from 0 to ${limit - 1}` : "the index of a row of A, which has none";
  return fail("out-of-range", `${place}.${key} is ${show(given)}, but must be ${range}.`);
}
