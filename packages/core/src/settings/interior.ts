import type { Rules } from "./rule.js";
import type { Settings } from "./shared.js";

/** The settings of `solveInterior`. */
export type InteriorSettings = Omit<Settings, "algorithm">;

export const INTERIOR_RULES: Rules<Omit<InteriorSettings, keyof Settings>> = {};
