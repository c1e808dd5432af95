// Decodes a file, recognizes its format from its first word, and hands it to that format's reader.
import { QpError } from "@qp/core";
import { Tolerance, quote } from "@qp/core/internal";
import { readCbf } from "./cbf/read-cbf.js";
import { faultAt } from "./diagnostics.js";
import { requireFormat, type FormatName, type Reading } from "./format.js";
import { readJson } from "./json/read-json.js";
import { readLpSolverJson } from "./json/read-lp-solver-json.js";
import { Limit } from "./limits.js";
import { headingOf } from "./lp/keywords.js";
import { isLindo, lindoAsLp } from "./lp/lindo.js";
import { readLp } from "./lp/read-lp.js";
import { isLpSolve, readLpSolve } from "./lp-solve/read-lp-solve.js";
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
 * Reads a model from the bytes or the text of an MPS, QPS, LP, CBF or JSON file, which may be gzipped.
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
      return readLpSolverJson(text) ?? readJson(text);
    case "lp":
      return readLpDialect(text, infiniteBound);
    case "cbf":
      return readCbf(text, infiniteBound);
    case "fixed-mps":
      return readMps(text, infiniteBound, "fixed");
    case "free-mps":
      return readMps(text, infiniteBound, "free");
    default:
      return readMps(text, infiniteBound);
  }
}

/** Three formats go by the name LP: CPLEX's, lp_solve's and LINDO's. */
function readLpDialect(text: string, infiniteBound: number): Reading {
  if (isLpSolve(text)) return readLpSolve(text, infiniteBound);
  if (!isLindo(text)) return readLp(text, infiniteBound);
  const { text: rewritten, title } = lindoAsLp(text);
  const reading = readLp(rewritten, infiniteBound);
  if (title) reading.problem.names = { ...reading.problem.names, problem: title };
  return reading;
}

const JSON_AFTER_COMMENTS = /^(?:(?:\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)\s*)+\{/;

function recognize(text: string): FormatName {
  const { start, line } = skipComments(text);
  if (start === text.length) throw faultAt(1, "the file holds no model.");
  const head = text.slice(start, start + 80).split("\n")[0];
  if (head[0] === "{" || head[0] === "[") return "json";
  // Else the comment would pass it off as lp_solve's.
  if (JSON_AFTER_COMMENTS.test(text.slice(start, start + Limit.word)))
    throw faultAt(line, "JSON cannot hold comments; remove this one.");
  if (/^VER(\s|$)/i.test(head)) return "cbf";
  if (SECTIONS.includes(head.split(/\s/)[0].toUpperCase())) return "mps";
  if (headingOf(head) !== undefined || isLpSolve(text) || /^(?:!|title\s)/i.test(head)) return "lp";
  const cause = `${quote(head)} begins neither an MPS file (NAME or ROWS), an LP file (Minimize or Maximize), CBF (VER) nor JSON ("{").`;
  throw faultAt(line, cause);
}

/** Where the first word is that is not in a comment of MPS, LP or CBF. */
function skipComments(text: string): { start: number; line: number } {
  let line = 1;
  let inComment = false;
  for (let start = 0; start < text.length; start++) {
    const character = text[start];
    if (character === "\n") {
      line++;
      inComment = false;
    } else if ("*\\#".includes(character)) inComment = true;
    else if (!inComment && character.trim() !== "") return { start, line };
  }
  return { start: text.length, line };
}
