// What a tree is told before it starts, and what it says when it ends.
import type { Status } from "@qp/core";
import type { SubSearch } from "../heuristics/schedule.js";
import type { Model } from "../model.js";

/** What sets one tree of a solve apart from the others. */
export interface Plan {
  /** What is known of the bound beforehand. */
  bound: number;
  /** The model may have fewer variables than the caller's. */
  presolved: boolean;
  cutRounds: number;
  /** Whether to end with a restart once many variables are fixed; and the node at which to anyway. */
  mayRestart: boolean;
  restartAt: number;
  /** For the main tree: how heuristics search a part of it. */
  subSearch?: SubSearch;
  /** For a heuristic's tree, of which the caller hears nothing: the effort that it may take. */
  effort?: number;
}

export interface Ending {
  /** `optimal` when nothing is left to search, whether or not there is a solution. */
  status: Status;
  /** No improvement on the incumbent is below this. */
  bound: number;
  /** A tighter model, in which the search should begin again. */
  restart?: Model;
  /** The tree has only paused, and can go on. */
  pause?: Pause;
}

/** An `idle` search can go on only when something that it has lent comes back. */
export type Pause = "busy" | "idle";
