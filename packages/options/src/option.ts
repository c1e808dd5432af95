// What the table says of one option, and the values that the option takes.
import type { ReportSettings, SolveSettings } from "@qp/core";
import { settingRule, type SettingRule } from "@qp/core/internal";

/** Whose keyword an option is. Only those of h02cg may be abbreviated. */
export type OptionFamily = "h02cg" | "e04nfc" | "qp";

export type Value = number | string | boolean;

/** The words that an option takes, each with what it means. */
export type Words = Readonly<Record<string, Value>>;

interface Common {
  /** The keyword, then its synonyms. */
  keywords: readonly string[];
  help: string;
  /** What applies when the option is not given, in words. */
  default?: string;
  /** The NAG routine's default, where ours differs. */
  was?: string;
}

/** The values of an option, where they are not simply those of its setting. */
interface Values {
  /** The option takes no value, and means this one. */
  means?: Value;
  words?: Words;
  rule?: SettingRule;
  /** A value that the option allows but the setting does not is raised to this one. */
  floor?: number;
  /** The option takes a path; or a path or a Fortran unit number. */
  file?: "path" | "unit";
}

export interface SolverOption extends Common, Values {
  setting: keyof SolveSettings;
}

export interface ReportOption extends Common, Values {
  report: keyof ReportSettings;
}

/** An option that acts on the set of options itself. */
export interface Command extends Common {
  command: "defaults" | "list" | "nolist";
}

export type Option = SolverOption | ReportOption | Command;

export type NumberRule = Extract<SettingRule, { kind: "number" }>;

export type Domain =
  { kind: "none" } | { kind: "path" | "unit" } | { kind: "words"; words: Words } | NumberRule;

const YES_OR_NO: Words = { Yes: true, No: false };

/** What may follow the option's keyword. Unless the table says otherwise, the setting decides. */
export function domainOf(option: Option): Domain {
  if ("command" in option || option.means !== undefined) return { kind: "none" };
  if (option.file !== undefined) return { kind: option.file };
  if (option.words !== undefined) return { kind: "words", words: option.words };
  const rule = option.rule ?? ("setting" in option ? settingRule(option.setting) : undefined);
  if (rule?.kind === "number") return rule;
  if (rule?.kind !== "choice") return { kind: "words", words: YES_OR_NO };
  return { kind: "words", words: Object.fromEntries(rule.choices.map((word) => [word, word])) };
}
