// Hands a problem to the writer of a format.
import { QpError, type Problem } from "@qp/core";
import { validate } from "@qp/core/internal";
import { requireFormat, type FormatName } from "./format.js";
import { writeJson } from "./json/write-json.js";
import { writeLp } from "./lp/write-lp.js";
import { writeMps } from "./mps/write-mps.js";

/** The options of `writeProblem`. */
export interface WriteOptions {
  /** Hears of each thing that the format could not hold: a name, some digits, a factor of H. */
  onWarning?(message: string): void;
}

/**
 * The text of a model file. JSON reads back exactly; MPS and LP keep every digit they can hold.
 * `mps` and `qps` are free MPS. Throws `QpError` if the problem is malformed.
 */
export function writeProblem(problem: Problem, format: FormatName, options?: WriteOptions): string {
  requireFormat(format);
  if (format === "cbf") {
    const message = "CBF is only read. MPS and JSON both hold cones, and can be written.";
    throw new QpError("unsupported", message, { field: "format" });
  }
  const valid = validate(problem);
  const warn = (message: string): void => options?.onWarning?.(message);
  if (format === "json") return writeJson(problem, valid, warn);
  if (format === "lp") return writeLp(valid, warn);
  return writeMps(valid, format === "fixed-mps" ? "fixed" : "free", warn);
}
