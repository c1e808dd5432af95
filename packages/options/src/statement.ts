// An option as it stands in a text: what the readers of strings and files both produce.
import { QpError, type QpErrorCode } from "@qp/core";
import type { Option } from "./option.js";

/** The most that a text of options may hold, in characters. Both are far above real use. */
export const Limit = { text: 2 ** 20, line: 4096 } as const;

export interface Statement {
  option: Option;
  /** The text of the value; "" if there is none. */
  value: string;
  /** The whole option as it was written, without comments. */
  text: string;
  /** Undefined for an option that came alone. */
  line: number | undefined;
  /** Whether a value out of range is an error, as it is in an e04nfc block. */
  strict: boolean;
}

/** A sentence, led by its line if it has one. */
export function placed(line: number | undefined, sentence: string): string {
  return line === undefined ? sentence : `Line ${line}: ${sentence}`;
}

export function fault(
  line: number | undefined,
  cause: string,
  code: QpErrorCode = "syntax",
): QpError {
  return new QpError(code, placed(line, cause), { line });
}

/** The text without the double or single quotes around it. */
export function unquoted(text: string): string {
  return /^(".*"|'.*')$/.test(text) ? text.slice(1, -1) : text;
}
