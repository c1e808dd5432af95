import { QpError, type Problem } from "@qp/core";

/** The formats of model files. The two MPS layouts include the quadratic sections of QPS. CBF is only read. */
export type Format = "fixed-mps" | "free-mps" | "lp" | "json" | "cbf";

/** A format, or `mps` or `qps`: either layout when reading, and the free one when writing. */
export type FormatName = Format | "mps" | "qps";

/** What `readProblem` found in a file. */
export interface Reading {
  problem: Problem;
  /** Each place where a rule of ours decided what the file means. */
  warnings: string[];
  format: Format;
}

const FORMAT_NAMES: readonly FormatName[] = [
  "mps",
  "qps",
  "fixed-mps",
  "free-mps",
  "lp",
  "json",
  "cbf",
];

export function requireFormat(format: FormatName): void {
  if (FORMAT_NAMES.includes(format)) return;
  const message = `The format must be one of ${FORMAT_NAMES.join(", ")}.`;
  throw new QpError("bad-setting", message, { field: "format" });
}
