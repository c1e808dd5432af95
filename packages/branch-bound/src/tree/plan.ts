// What a tree is told before it starts, and what it says when it ends.
import type { Status } from "@qp/core";
import type { Pseudocosts } from "../branching/pseudocosts.js";
import type { SearchModel } from "../search-model.js";
import type { InheritedCuts } from "../separators/inherited-cuts.js";
import type { Row } from "../separators/row.js";

/** A heuristic's search of part of a model. */
export interface SubSearchRequest {
  model: SearchModel;
  heuristic: string;
  /** The cuts of the tree that it serves. */
  cuts: Row[];
  /** The work that it may take. */
  work: number;
}

/** The work that it took, and whether it searched all of its model. */
export interface SubSearchReport {
  work: number;
  isComplete: boolean;
}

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
  /** It is too short for strong branching to pay. */
  isPlain?: boolean;
  /** Those of the tree that this one follows, or serves. */
  pseudocosts?: Pseudocosts;
  earlierCuts?: InheritedCuts;
  /** How its heuristics search a part of the model, if they may. */
  subSearch?: (request: SubSearchRequest, pseudocosts: Pseudocosts) => SubSearchReport;
  /** For a heuristic's tree, of which the caller hears nothing but the solutions. */
  request?: SubSearchRequest;
}

export interface Ending {
  /** `optimal` when nothing is left to search, whether or not there is a solution. */
  status: Status;
  /** No improvement on the incumbent is below this. */
  bound: number;
  /** What to tell the caller, if there is more to say than the status does. */
  message?: string;
  /** A tighter model, in which the search should begin again, and the cuts for it. */
  restart?: InheritedCuts;
  /** The tree has only paused, and can go on. */
  pause?: Pause;
}

/** An `idle` search can go on only when something that it has lent comes back. */
export type Pause = "busy" | "idle";
