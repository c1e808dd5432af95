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

/** As in `rows.map(sum)`, where the index and the array come unasked. */
function isArrayCallback(given: IArguments): boolean {
  return given.length === 3 && Array.isArray(given[2]) && given[2][given[1]] === given[0];
}
