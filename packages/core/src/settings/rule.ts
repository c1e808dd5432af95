// The values that a setting may take. Validation and the option parser both read these rules.

/** The values that one setting may take. */
export type SettingRule =
  | {
      kind: "number";
      /** The range in words, as in "at least 1". */
      range: string;
      whole: boolean;
      allows(value: number): boolean;
    }
  | { kind: "choice"; choices: readonly string[] }
  | { kind: "boolean" | "function" | "object" };

/** A rule for every setting of T. */
export type Rules<T> = { readonly [Name in keyof T]-?: SettingRule };

export function real(range: string, allows: (value: number) => boolean): SettingRule {
  return { kind: "number", range, whole: false, allows };
}

/** A count of at least `least`; Infinity is no limit. */
export function count(least: number): SettingRule {
  const allows = (value: number): boolean => value >= least && Math.floor(value) === value;
  return { kind: "number", range: `a whole number, at least ${least}`, whole: true, allows };
}

/** One of 0, 1, …, `most`. */
export function level(most: number): SettingRule {
  const allows = (value: number): boolean => Number.isInteger(value) && value >= 0 && value <= most;
  return { kind: "number", range: `a whole number from 0 to ${most}`, whole: true, allows };
}

export function choice(...choices: string[]): SettingRule {
  return { kind: "choice", choices };
}

export const POSITIVE = real("above 0", (value) => value > 0);
export const NONNEGATIVE = real("at least 0", (value) => value >= 0);
export const BOOLEAN: SettingRule = { kind: "boolean" };
export const FUNCTION: SettingRule = { kind: "function" };
export const OBJECT: SettingRule = { kind: "object" };

/** Whether any of the settings that the rules are for is given. */
export function givesAny(settings: object, rules: object): boolean {
  for (const name in settings) {
    if (settings[name as keyof object] !== undefined && Object.hasOwn(rules, name)) return true;
  }
  return false;
}
