// The options of one command: its option files first, then its option strings, each in order.
import type { ReportSettings, SolveSettings } from "@qp/core";
import type { FormatName } from "@qp/formats";
import { OptionSet } from "@qp/options";
import { readText, sourceName } from "./files/input.js";
import { at, placed } from "./input-error.js";
import { warn } from "./terminal.js";

/** The flags of every command that reads a model. */
export interface ModelFlags {
  format?: FormatName;
  option?: string[];
  options?: string[];
}

export interface GivenOptions {
  settings: SolveSettings;
  report: ReportSettings;
  /** The options as they were written, but for those after `Nolist`. */
  echoes: string[];
  warnings: string[];
}

/** The settings that say how to read a model, which `readModel` applies once and for all. */
export const READING_SETTINGS = ["sense", "infiniteBound", "problemType", "hessianRows"];

/** Reads the options, and prints their warnings. */
export async function readOptions(flags: ModelFlags): Promise<GivenOptions> {
  const echoes: string[] = [];
  const warnings: string[] = [];
  const options = new OptionSet((echo) => echoes.push(echo));
  const apply = (place: string, text: string): void => {
    for (const warning of at(place, () => options.apply(text)))
      warnings.push(placed(place, warning));
  };
  for (const path of flags.options ?? []) {
    const text = await readText(path);
    if (text.trim() === "") warnings.push(`${sourceName(path)} is empty.`);
    apply(sourceName(path), text);
  }
  for (const text of flags.option ?? []) apply("-o", text);
  warnings.forEach(warn);
  return { settings: options.settings, report: options.report, echoes, warnings };
}

/** For a command that does not solve: the settings that it uses, with a warning of the rest. */
export async function readSettings(
  flags: ModelFlags,
  alsoUsed: string[] = [],
): Promise<SolveSettings> {
  const { settings, report } = await readOptions(flags);
  const used = [...READING_SETTINGS, ...alsoUsed];
  const unused = Object.keys({ ...settings, ...report }).filter((name) => !used.includes(name));
  if (unused.length > 0) warn(`Only qp solve has a use for ${unused.join(", ")}.`);
  return settings;
}
