// The text log of one solve, to one destination or two.
import { validate } from "@qp/core/internal";
import type { Problem, ReportSettings, Result, Settings, SolverEvent } from "@qp/core";
import { logDetail, monitorDetail } from "./levels.js";
import { Printer, type Sink } from "./printer.js";

/**
 * Where a log goes and how much it says. The solve's own settings may be spread in: those that
 * say how to read the problem are applied, and the two tolerances decide the solution's keys.
 */
export interface LogOptions extends Settings, Pick<ReportSettings, "printLevel" | "listSettings"> {
  /** Gets the short forms. */
  write?: Sink;
  /** The monitoring file, which gets the long forms. If it is `write` too, only they appear. */
  monitor?: Sink;
}

/** The log of one solve. */
export interface Log {
  /** Give this to the solver as `settings.onEvent`. */
  onEvent(event: SolverEvent): void;
  /** Prints the solution and the outcome. */
  finish(result: Result): void;
}

const DEFAULT_PRINT_LEVEL = 10;

/** Makes the log of one solve of `problem`. The print level is 10 unless it is given. */
export function createLog(problem: Problem, options: LogOptions): Log {
  const { write, monitor, printLevel = DEFAULT_PRINT_LEVEL, listSettings } = options;
  const valid = validate(problem, options);
  const printers: Printer[] = [];
  if (write && write !== monitor)
    printers.push(new Printer(valid, logDetail(printLevel, listSettings), write));
  if (monitor) printers.push(new Printer(valid, monitorDetail(printLevel, listSettings), monitor));
  return {
    onEvent: (event) => printers.forEach((printer) => printer.print(event)),
    finish: (result) => printers.forEach((printer) => printer.finish(result, options)),
  };
}
