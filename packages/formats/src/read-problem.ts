// Decodes a file, recognizes its format from its first word, and hands it to that format's reader.
import { QpError } from "@qp/core";
import { Tolerance, quote } from "@qp/core/internal";
import { faultAt } from "./diagnostics.js";
import { requireFormat, type FormatName, type Reading } from "./format.js";
import { readJson } from "./json/read-json.js";
import { headingOf } from "./lp/keywords.js";
import { readLp } from "./lp/read-lp.js";
import { readMps, SECTIONS } from "./mps/read-mps.js";
import { decodeText } from "./text/decode.js";

/** The options of `readProblem`. */
export interface ReadOptions {
  /** Default: recognized from the content. */
  format?: FormatName;
  /** In MPS and LP files, a bound of this size or more is infinite. Default 1e20. */
  infiniteBound?: number;
}

/**
 * Reads a model from the bytes or the text of an MPS, QPS, LP or JSON file, which may be gzipped.
 * Throws `QpError`, with the line, if the file is malformed or has a feature that we cannot solve.
 */
export function readProblem(
  source: string | Uint8Array | ArrayBuffer,
  options?: ReadOptions,
): Reading {
  const infiniteBound = options?.infiniteBound ?? Tolerance.infiniteBound;
  if (typeof infiniteBound !== "number" || !(infiniteBound > 0)) {
    const message = "infiniteBound must be a number above 0.";
    throw new QpError("bad-setting", message, { field: "infiniteBound" });
  }
  const text = decodeText(source);
  const format = options?.format ?? recognize(text);
  requireFormat(format);
  switch (format) {
    case "json":
      return readJson(text);
    case "lp":
      return readLp(text, infiniteBound);
    case "fixed-mps":
      return readMps(text, infiniteBound, "fixed");
    case "free-mps":
      return readMps(text, infiniteBound, "free");
    default:
      return readMps(text, infiniteBound);
  }
}

function recognize(text: string): FormatName {
  const { start, line } = skipComments(text);
  if (start === text.length) throw faultAt(1, "the file holds no model.");
  const head = text.slice(start, start + 80).split("\n")[0];
  if (head[0] === "{" || head[0] === "[") return "json";
  if (SECTIONS.includes(head.split(/\s/)[0].toUpperCase())) return "mps";
  if (headingOf(head) !== undefined) return "lp";
  if (/^\/[*/]/.test(head)) {
    throw faultAt(
      line,
      `${quote(head)} is a comment in C's style, which MPS, CPLEX LP and JSON do not have.`,
    );
  }
  if (/^(min|max)\w*\s*:/i.test(head)) {
    const cause = `${quote(head)} looks like lp_solve's format, not CPLEX LP; lp_solve -wfmps converts it to MPS.`;
    throw faultAt(line, cause, "unsupported");
  }
  const cause = `${quote(head)} begins neither an MPS file (NAME or ROWS), an LP file (Minimize or Maximize) nor JSON ("{").`;
  throw faultAt(line, cause);
}

/** Where the first word is that is not in a comment of MPS or LP. */
function skipComments(text: string): { start: number; line: number } {
  let line = 1;
  let inComment = false;
  for (let start = 0; start < text.length; start++) {
    const character = text[start];
    if (character === "\n") {
      line++;
      inComment = false;
    } else if (character === "*" || character === "\\") inComment = true;
    else if (!inComment && character.trim() !== "") return { start, line };
  }
  return { start: text.length, line };
}
