// Reads the logical constraints of a problem whose other parts are already valid.
import { QpError, show, type QpErrorCode } from "../error.js";
import type { Indicator, Problem } from "../problem.js";
import { constraintLabel, type ValidProblem, type ValidSet } from "../valid-problem.js";
import { readFinite, readIndices, requireVector } from "./vectors.js";

type Logic = Pick<ValidProblem, "semicontinuous" | "sos" | "indicators">;

export function readLogic(problem: Problem, rest: ValidProblem): Logic {
  const semicontinuous = readIndices(problem.semicontinuous ?? [], "semicontinuous", rest.n);
  const sos = readItems(problem, "sos", ["type", "columns", "weights"], (set, place) =>
    readSet(set, place, rest),
  );
  const [integers, conditional] = [new Set(rest.integer), new Set<number>()];
  const indicators = readItems(problem, "indicators", ["row", "column", "value"], (item, place) =>
    readIndicator(item, place, rest, integers, conditional),
  );
  return {
    ...(semicontinuous.length > 0 && { semicontinuous }),
    ...(sos.length > 0 && { sos }),
    ...(indicators.length > 0 && { indicators }),
  };
}

type Item = Record<string, unknown>;

/** Reads a list of objects. A fault in one of them gets the list's field and the object's index. */
function readItems<T>(
  problem: Problem,
  field: "sos" | "indicators",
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

function fail(code: QpErrorCode, message: string): never {
  throw new QpError(code, message);
}

function readSet({ type, columns, weights }: Item, place: string, rest: ValidProblem): ValidSet {
  if (type !== 1 && type !== 2) {
    fail("out-of-range", `${place}.type is ${show(type)}, but must be 1 or 2.`);
  }
  const members = readIndices(columns, `${place}.columns`, rest.n);
  const repeated = Array.from(columns as number[]).find((j, k) => j !== members[k]);
  if (repeated !== undefined) {
    fail("repeated-entry", `${place} has ${constraintLabel(rest, repeated)} twice.`);
  }
  const given = readFinite(
    weights ?? members.map((_, k) => k + 1),
    `${place}.weights`,
    members.length,
  );
  const order = members.map((_, k) => k).sort((a, b) => given[a] - given[b]);
  const sorted = order.map((k) => given[k]);
  const tie = sorted.find((weight, k) => weight === sorted[k + 1]);
  if (tie !== undefined) {
    fail("repeated-entry", `${place} has the weight ${tie} twice; weights must give an order.`);
  }
  return { type, columns: order.map((k) => members[k]), weights: sorted };
}

function readIndicator(
  item: Item,
  place: string,
  rest: ValidProblem,
  integers: ReadonlySet<number>,
  conditional: Set<number>,
): Indicator {
  const below = (key: string, limit: number): number => {
    const given = item[key] as number;
    if (Number.isInteger(given) && given >= 0 && given < limit) return given;
    const range = `a whole number from 0 to ${limit - 1}`;
    return fail("out-of-range", `${place}.${key} is ${show(given)}, but must be ${range}.`);
  };
  const [row, column, value] = [below("row", rest.m), below("column", rest.n), below("value", 2)];
  if (!integers.has(column) || rest.lower[column] < 0 || rest.upper[column] > 1) {
    const remedy = "make it an integer with bounds 0 and 1";
    const label = constraintLabel(rest, column);
    fail("bad-bound", `${place} depends on ${label}, which is not binary; ${remedy}.`);
  }
  if (conditional.has(row)) {
    const label = constraintLabel(rest, rest.n + row);
    fail("repeated-entry", `${place} is a second indicator of ${label}; give each its own row.`);
  }
  conditional.add(row);
  return { row, column, value: value as 0 | 1 };
}
