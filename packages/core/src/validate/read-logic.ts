// Reads the logical constraints of a problem whose other parts are already valid.
import { show } from "../error.js";
import type { Indicator, Problem } from "../problem.js";
import { constraintLabel, type ValidProblem, type ValidSet } from "../valid-problem.js";
import { fail, readBelow, readItems, readMembers, type Item } from "./read-items.js";
import { readFinite, readIndices } from "./vectors.js";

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

function readSet({ type, columns, weights }: Item, place: string, rest: ValidProblem): ValidSet {
  if (type !== 1 && type !== 2) {
    fail("out-of-range", `${place}.type is ${show(type)}, but must be 1 or 2.`);
  }
  const members = readMembers(columns, place, rest);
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
  const below = (key: string, limit: number): number => readBelow(item, key, place, limit);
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
