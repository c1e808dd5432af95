// Options that persist from one string or file to the next.
import { QpError, type ReportSettings, type SolveSettings } from "@qp/core";
import { isE04nfcFile, readE04nfcFile } from "./e04nfc-file.js";
import { readH02cgFile } from "./h02cg-file.js";
import type { Value } from "./option.js";
import { fault, Limit, type Statement } from "./statement.js";
import { readValue } from "./value.js";

/** What a text of options says. */
export interface ParsedOptions {
  /** For any solver. An option that was not given, or that selected its default, is absent. */
  settings: SolveSettings;
  /** The options that concern printing, for `@qp/report`. */
  report: ReportSettings;
  /** Each value that was out of range, and each option that was passed over. */
  warnings: string[];
}

/**
 * Reads an option string, several on lines of their own, or an option file of h02ce, e04nk or
 * e04nfc. Throws `QpError`, with the line, at an unknown or ambiguous option or a malformed value.
 */
export function parseOptions(text: string): ParsedOptions {
  const options = new OptionSet();
  const warnings = options.apply(text);
  return { settings: options.settings, report: options.report, warnings };
}

/** A set of options, each of which lasts until it is changed or until `Defaults`. */
export class OptionSet {
  readonly #settings = new Map<string, Value>();
  readonly #report = new Map<string, Value>();
  readonly #onEcho: ((option: string) => void) | undefined;
  #listing = true;

  /** `onEcho` hears each option as it is given, except between `Nolist` and `List`. */
  constructor(onEcho?: (option: string) => void) {
    if (onEcho !== undefined && typeof onEcho !== "function") {
      throw new QpError("wrong-type", "onEcho must be a function.", { field: "onEcho" });
    }
    this.#onEcho = onEcho;
  }

  /** A copy of the solvers' settings. */
  get settings(): SolveSettings {
    return Object.fromEntries(this.#settings);
  }

  /** A copy of the settings that concern printing. */
  get report(): ReportSettings {
    return Object.fromEntries(this.#report);
  }

  /** Takes any text that `parseOptions` does, and returns its warnings. An error changes nothing. */
  apply(text: string): string[] {
    const lines = splitLines(text);
    const warnings: string[] = [];
    const statements = isE04nfcFile(lines) ? readE04nfcFile(lines) : readH02cgFile(lines, warnings);
    const outcomes = statements.map(readValue);
    const echoes: string[] = [];
    outcomes.forEach(({ value, warning }, k) => {
      this.#execute(statements[k], value);
      if (warning !== undefined) warnings.push(warning);
      if (this.#listing) echoes.push(statements[k].text);
    });
    for (const echo of echoes) this.#onEcho?.(echo);
    return warnings;
  }

  #execute({ option }: Statement, value: Value | undefined): void {
    if ("command" in option) {
      this.#listing = option.command !== "nolist";
      if (option.command !== "defaults") return;
      this.#settings.clear();
      this.#report.clear();
      return;
    }
    const [values, name] =
      "setting" in option ? [this.#settings, option.setting] : [this.#report, option.report];
    if (value === undefined) values.delete(name);
    else values.set(name, value);
  }
}

function splitLines(text: string): string[] {
  if (typeof text !== "string") throw new QpError("wrong-type", "Options must be a string.");
  if (text.length > Limit.text) {
    throw new QpError("too-large", `The options are longer than ${Limit.text} characters.`);
  }
  // A DOS file may end with Ctrl-Z.
  const lines = text.replaceAll("\x1a", " ").split(/\r\n?|\n/);
  const long = lines.findIndex((line) => line.length > Limit.line);
  if (long < 0) return lines;
  throw fault(long + 1, `The line is longer than ${Limit.line} characters.`, "too-large");
}
