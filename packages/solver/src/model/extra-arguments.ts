// JavaScript drops the arguments that a function does not name. In `x.plus(y, 100)` that would
// change the model without a word, so every function of the modelling layer counts its own.
import { QpError } from "@qp/core";

/** Throws if the function `name` was given more than `most` arguments. */
export function refuseExtra(name: string, most: number, given: IArguments): void {
  if (given.length <= most || (most === 1 && isArrayCallback(given))) return;
  if (Array.from(given).every((value, k) => k < most || value === undefined)) return;
  const allowed = ["no arguments", "one argument", "two arguments", "three arguments"][most];
  throw new QpError("wrong-type", `${name} takes ${allowed}, but was given ${given.length}.`);
}

/** The index with which `Array.from` would make its next call. */
let nextIndex = 0;

/**
 * As in `rows.map(sum)`, where the index and the array come unasked. `Array.from(rows, sum)` passes only
 * the index, which is told from a lost term by the way that it counts up from 0.
 */
function isArrayCallback(given: IArguments): boolean {
  if (given.length === 3) return Array.isArray(given[2]) && given[2][given[1]] === given[0];
  const isList = typeof given[0] === "object" && given[0] !== null && Symbol.iterator in given[0];
  const isIndex = given.length === 2 && isList && (given[1] === 0 || given[1] === nextIndex);
  nextIndex = isIndex ? given[1] + 1 : 0;
  return isIndex;
}
