/** The kinds of malformed input. */
export type QpErrorCode =
  | "wrong-type"
  | "wrong-length"
  | "not-finite"
  | "out-of-range"
  | "repeated-entry"
  | "bad-bound"
  | "not-symmetric"
  | "too-large"
  | "bad-setting"
  | "syntax"
  | "unreachable"
  | "interrupted"
  | "unsupported";

/** Where the fault lies: in a field of an argument, or on a line of a text. */
export interface ErrorPlace {
  field?: string;
  index?: number;
  line?: number;
}

/** Malformed input. An outcome of solving is never thrown. */
export class QpError extends Error {
  override readonly name = "QpError";
  readonly code: QpErrorCode;
  /** The field at fault, such as `"lower"`. */
  readonly field?: string;
  /** The index at fault within the field, counted from 0. */
  readonly index?: number;
  /** The line at fault in a file, counted from 1. */
  readonly line?: number;

  constructor(code: QpErrorCode, message: string, place: ErrorPlace = {}) {
    super(message);
    this.code = code;
    this.field = place.field;
    this.index = place.index;
    this.line = place.line;
  }
}

/** A value as an error message shows it: short, and with its type evident. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 40));
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

const QUOTED_LENGTH = 60;

/** Text from a file, as a message shows it: short, and safe to print. */
export function quote(text: string): string {
  const short = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return JSON.stringify(short).replace(
    /[\p{Cc}\p{Cf}]/gu,
    (character) => `\\u${character.codePointAt(0)?.toString(16).padStart(4, "0")}`,
  );
}
