// The settings of the search, with their defaults filled in.
import type { IntegerSettings } from "@qp/core";
import { readFinite, Tolerance } from "@qp/core/internal";

export type Strategy = Required<
  Pick<
    IntegerSettings,
    | "search"
    | "gap"
    | "nodeLimit"
    | "depthLimit"
    | "nodeSelection"
    | "branching"
    | "branchSide"
    | "cuts"
    | "heuristics"
    | "propagation"
    | "presolve"
    | "seed"
    | "feasibilityTolerance"
  >
> & {
  /** The caller has said nothing of the order or the depth of the tree. */
  ownOrder: boolean;
};

const ORDER_SETTINGS = [
  "nodeSelection",
  "branching",
  "branchSide",
  "priorities",
  "depthLimit",
] as const;
const DEFAULT_GAP = 1e-6;

export function chooseStrategy(given: IntegerSettings): Strategy {
  const search = given.search ?? "default";
  const modern = search === "default";
  return {
    search,
    gap: given.gap ?? DEFAULT_GAP,
    nodeLimit: given.nodeLimit ?? Infinity,
    depthLimit: given.depthLimit ?? Infinity,
    nodeSelection: given.nodeSelection ?? (modern ? "best-bound" : "depth-first"),
    branching: given.branching ?? (modern ? "reliability" : "in-order"),
    branchSide: given.branchSide ?? (modern ? "auto" : "down"),
    cuts: given.cuts ?? modern,
    heuristics: given.heuristics ?? modern,
    propagation: given.propagation ?? modern,
    // A monitor is shown the bounds of each node, so the search must keep the caller's variables.
    // A start and hints speak of them too.
    presolve:
      (given.presolve ?? (modern && !given.start && !given.crashHints)) &&
      given.monitor === undefined,
    ownOrder: modern && ORDER_SETTINGS.every((name) => given[name] === undefined),
    seed: given.seed ?? 0,
    feasibilityTolerance: given.feasibilityTolerance ?? Tolerance.feasibility,
  };
}

/** A checked copy of a setting that has one number for each variable. */
export function readPerVariable(
  settings: IntegerSettings,
  name: "incumbent" | "priorities",
  n: number,
): Float64Array | undefined {
  return settings[name] === undefined ? undefined : readFinite(settings[name], name, n);
}
