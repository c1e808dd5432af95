// Checks settings against their rules, and sorts them by the solver that takes them.
import { QpError, show } from "../error.js";
import type { Method } from "../result.js";
import { nearestName } from "../spelling.js";
import { DENSE_RULES } from "./dense.js";
import { CROSSOVER_RULES, DRIVER_RULES, type CrossoverSettings } from "./driver.js";
import { SEARCH_RULES, type IntegerSettings } from "./integer.js";
import { INTERIOR_RULES, type InteriorSettings } from "./interior.js";
import { READING_RULES } from "./reading.js";
import { givesAny, type SettingRule } from "./rule.js";
import { ACTIVE_SET_RULES, SHARED_RULES } from "./shared.js";
import { SPARSE_RULES } from "./sparse.js";

/** The settings of `solve`: those of every solver it may choose. */
export interface SolveSettings extends IntegerSettings, InteriorSettings, CrossoverSettings {}

/** Who takes a setting: a continuous solver, crossover, the search, or the driver that chooses. */
export type SettingScope = Method | "crossover" | "search" | "driver";

type RuleTable = Readonly<Record<string, SettingRule>>;

const SCOPES: Record<SettingScope, RuleTable> = {
  dense: { ...SHARED_RULES, ...ACTIVE_SET_RULES, ...DENSE_RULES },
  sparse: { ...SHARED_RULES, ...ACTIVE_SET_RULES, ...SPARSE_RULES },
  interior: { ...SHARED_RULES, ...INTERIOR_RULES },
  crossover: CROSSOVER_RULES,
  search: SEARCH_RULES,
  driver: DRIVER_RULES,
};

const ALL_RULES: RuleTable = Object.assign({}, READING_RULES, ...Object.values(SCOPES));

/** The values that the named setting may take. */
export function settingRule(name: keyof SolveSettings): SettingRule {
  return ALL_RULES[name];
}

/** What the value should have been, if it breaks the rule. */
function breach(rule: SettingRule, value: unknown): string | undefined {
  switch (rule.kind) {
    case "number":
      if (typeof value !== "number") return "a number";
      return rule.allows(value) ? undefined : rule.range;
    case "choice":
      return rule.choices.includes(value as string)
        ? undefined
        : `one of ${rule.choices.map(show).join(", ")}`;
    default:
      return typeof value === rule.kind && value !== null ? undefined : `of type ${rule.kind}`;
  }
}

function takes(scopes: readonly SettingScope[], name: string): boolean {
  return scopes.some((scope) => Object.hasOwn(SCOPES[scope], name));
}

/**
 * Throws `QpError` at a setting whose value is not allowed. Returns a warning for each setting
 * that is unknown, or that none of the `scopes` takes.
 */
export function checkSettings(settings: object, ...scopes: SettingScope[]): string[] {
  if (typeof settings !== "object" || settings === null) {
    const message = `settings must be an object, but is ${show(settings)}.`;
    throw new QpError("wrong-type", message, { field: "settings" });
  }
  const warnings: string[] = [];
  for (const name in settings) {
    const value: unknown = settings[name as keyof object];
    if (value === undefined) continue;
    if (!Object.hasOwn(ALL_RULES, name)) {
      const nearest = nearestName(name, Object.keys(ALL_RULES));
      warnings.push(
        `The setting ${show(name)} is unknown and was not used; did you mean "${nearest}"?`,
      );
      continue;
    }
    const wanted = breach(ALL_RULES[name], value);
    if (wanted !== undefined) {
      const message = `The setting ${name} must be ${wanted}, but is ${show(value)}.`;
      throw new QpError("bad-setting", message, { field: name });
    }
    if (name in READING_RULES || takes(scopes, name)) continue;
    if (name === "lazy" && scopes.length > 0) {
      const message = "This solver cannot take `lazy`; solve and solveInteger can.";
      throw new QpError("unsupported", message, { field: name });
    }
    warnings.push(`The setting ${name} ${whyUnused(name, scopes[0])}, and was not used.`);
  }
  return warnings;
}

function whyUnused(name: string, scope: SettingScope): string {
  if (name in CROSSOVER_RULES) return "applies only when solve takes the interior method for an LP";
  return `does not apply to ${name in SEARCH_RULES ? "a continuous solve" : `the ${scope} method`}`;
}

/** Whether the `scopes` take every setting that is given. Its value is not looked at. */
export function takesAll(settings: SolveSettings, ...scopes: SettingScope[]): boolean {
  for (const name in settings) {
    if (settings[name as keyof SolveSettings] === undefined || Object.hasOwn(READING_RULES, name))
      continue;
    if (!takes(scopes, name)) return false;
  }
  return typeof settings === "object" && settings !== null;
}

/** Whether a setting is given that only the sparse solver has. */
export function needsSparse(settings: SolveSettings): boolean {
  return givesAny(settings, SPARSE_RULES);
}

/** The settings that the `scopes` take, to hand on with a problem that is already validated. */
export function settingsFor(settings: SolveSettings, ...scopes: SettingScope[]): SolveSettings {
  const taken: Record<string, unknown> = {};
  for (const name of Object.keys(settings))
    if (takes(scopes, name)) taken[name] = settings[name as keyof SolveSettings];
  return taken;
}
