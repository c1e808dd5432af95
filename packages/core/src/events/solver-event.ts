// What solvers tell a listener. Constraints are numbered from 0: variables, then rows from n.
// Objectives are in the problem's own sense and units.
import type { Method, Status } from "../result.js";
import type { DenseCorrectionEvent, DenseIterationEvent } from "./dense.js";
import type { InteriorIterationEvent } from "./interior.js";
import type { SearchProgressEvent, SearchSolutionEvent, SearchStatisticsEvent } from "./search.js";
import type {
  CrashEvent,
  FactorizationEvent,
  ScalingEvent,
  SparseIterationEvent,
} from "./sparse.js";

/** A solver, or the integer search, begins. */
export interface BeginEvent {
  type: "begin";
  method: Method;
  variables: number;
  rows: number;
  integers: number;
  quadratic: boolean;
  /** The settings in force, defaults resolved, by their names in `Settings`. */
  settings: Readonly<Record<string, number | string | boolean>>;
}

/** It has ended, and will not call a Hessian operator again. */
export interface EndEvent {
  type: "end";
  status: Status;
  iterations: number;
}

/** What presolve left; the events that follow speak of this smaller problem. */
export interface PresolveEvent {
  type: "presolve";
  variables: number;
  rows: number;
  nonzeros: number;
}

/** What `onEvent` is given. Switch on `type`, and ignore the types that you do not know. */
export type SolverEvent =
  | BeginEvent
  | EndEvent
  | PresolveEvent
  | DenseIterationEvent
  | DenseCorrectionEvent
  | SparseIterationEvent
  | FactorizationEvent
  | CrashEvent
  | ScalingEvent
  | InteriorIterationEvent
  | SearchProgressEvent
  | SearchSolutionEvent
  | SearchStatisticsEvent;

/** An event as plain data, which can cross to another thread. Any `SolverEvent` is one. */
export type PlainEvent =
  Exclude<SolverEvent, DenseIterationEvent> | Omit<DenseIterationEvent, "iterate">;
