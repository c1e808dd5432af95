// A reformulated problem has variables and rows that the caller never gave. These functions keep them
// out of the caller's sight, on the way in and on the way out.
import type { IntegerSettings } from "@qp/core";
import type { Findings } from "../answer.js";
import { joined, type ValidProblem } from "@qp/core/internal";
import { readPerVariable } from "../strategy.js";
import type { Reformulation } from "./reformulation.js";

/** Settings that speak of the caller's n variables, for the search of the reformulation. */
export function extendedSettings(
  settings: IntegerSettings,
  n: number,
  reformulation: Reformulation,
): IntegerSettings {
  const { monitor, onEvent } = settings;
  const priorities = readPerVariable(settings, "priorities", n);
  const incumbent = readPerVariable(settings, "incumbent", n);
  const own = (values: Float64Array): Float64Array => values.slice(0, n);
  return {
    ...settings,
    start: undefined,
    startMode: undefined,
    crashHints: undefined,
    priorities: priorities && joined(priorities, new Float64Array(reformulation.problem.n - n)),
    incumbent: incumbent && reformulation.extend(incumbent),
    onEvent:
      onEvent &&
      ((event) =>
        onEvent(event.type === "search-solution" ? { ...event, x: own(event.x) } : event)),
    monitor:
      monitor &&
      ((node) => {
        const { x, lower, upper, bestX } = node;
        monitor({
          ...node,
          x: own(x),
          lower: own(lower),
          upper: own(upper),
          bestX: bestX && own(bestX),
        });
      }),
  };
}

/** The constraints of `narrow` on all the variables of x. Those that it lacks are fixed, and in no row. */
export function widened(
  narrow: ValidProblem,
  x: Float64Array,
): Pick<ValidProblem, "A" | "rowLower" | "rowUpper" | "lower" | "upper" | "quadraticRows"> {
  const { n, A, rowLower, rowUpper, lower, upper, quadraticRows } = narrow;
  const colStart = new Int32Array(x.length + 1).fill(A.colStart[n]);
  colStart.set(A.colStart);
  return {
    A: { ...A, cols: x.length, colStart },
    rowLower,
    rowUpper,
    quadraticRows,
    lower: joined(lower, x.subarray(n)),
    upper: joined(upper, x.subarray(n)),
  };
}

/** Findings about the first n variables. A certificate speaks of the added rows too, so it is left out. */
export function narrowed(found: Findings, n: number): Findings {
  const { x, columnDual, columnState } = found;
  const narrow = {
    ...found,
    x: x?.slice(0, n),
    columnDual: columnDual?.slice(0, n),
    columnState: columnState?.slice(0, n),
  };
  delete narrow.certificate;
  return narrow;
}
