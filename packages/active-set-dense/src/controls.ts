// The settings of a solve with their defaults filled in.
import type { DenseSettings } from "@qp/core";
import { EPSILON, Tolerance } from "@qp/core/internal";
import type { Shape } from "./model/model.js";

/** The settings that steer only the primal method. Giving one makes `auto` choose that method. */
const PRIMAL_SETTINGS = [
  "crashTolerance",
  "checkFrequency",
  "expandFrequency",
  "feasibilityIterationLimit",
  "infiniteStep",
  "minimizeInfeasibility",
  "rankTolerance",
  "superbasicsLimit",
] as const;

export type Controls = Required<
  Pick<
    DenseSettings,
    | (typeof PRIMAL_SETTINGS)[number]
    | "algorithm"
    | "iterationLimit"
    | "feasibilityTolerance"
    | "optimalityTolerance"
  >
> & {
  /** The most to which the feasibility tolerance may be raised, sooner than call a problem infeasible. */
  loosestTolerance: number;
  /** False when a setting speaks of distances in the caller's variables. */
  mayScale: boolean;
};

const FEASIBILITY_TOLERANCE = Math.sqrt(EPSILON);
const OPTIMALITY_TOLERANCE = EPSILON ** 0.8;

/** The names of the primal method's own settings that are given. */
export function primalSettings(settings: DenseSettings): string[] {
  const given: string[] = [];
  for (const name in settings) {
    const primal = PRIMAL_SETTINGS.find((known) => known === name);
    if (primal && settings[primal] !== undefined) given.push(name);
  }
  return given;
}

export function resolveControls(settings: DenseSettings, { n, m }: Shape): Controls {
  const { algorithm = "auto" } = settings;
  // As in e04nfc, a first phase of no iterations sets up and returns, even at a feasible start.
  const iterationLimit =
    settings.feasibilityIterationLimit === 0
      ? 0
      : (settings.iterationLimit ?? 1000 + 100 * (n + m));
  return {
    algorithm: algorithm === "auto" && primalSettings(settings).length > 0 ? "primal" : algorithm,
    iterationLimit,
    feasibilityIterationLimit: settings.feasibilityIterationLimit ?? iterationLimit,
    feasibilityTolerance: settings.feasibilityTolerance ?? FEASIBILITY_TOLERANCE,
    loosestTolerance: settings.feasibilityTolerance ?? Tolerance.feasibility / 2,
    mayScale:
      !settings.minimizeInfeasibility &&
      (settings.infiniteStep ?? settings.crashTolerance) === undefined,
    optimalityTolerance: settings.optimalityTolerance ?? OPTIMALITY_TOLERANCE,
    crashTolerance: settings.crashTolerance ?? 0.01,
    checkFrequency: settings.checkFrequency ?? 50,
    expandFrequency: settings.expandFrequency ?? 10000,
    infiniteStep:
      settings.infiniteStep ?? Math.max(settings.infiniteBound ?? 0, Tolerance.infiniteBound),
    minimizeInfeasibility: settings.minimizeInfeasibility ?? false,
    rankTolerance: settings.rankTolerance ?? 100 * EPSILON,
    superbasicsLimit: settings.superbasicsLimit ?? n,
  };
}
