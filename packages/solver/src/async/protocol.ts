// What the caller's thread and the worker say to each other.
import type { PlainEvent, Problem, QpError, Result, SolveSettings } from "@qp/core";

export interface Request {
  problem: Problem;
  settings: SolveSettings;
  wantsEvents: boolean;
  /** See stop-flag.ts. */
  stopFlag?: Int32Array | string;
}

export type Reply =
  | { type: "event"; event: PlainEvent }
  | { type: "result"; result: Result }
  | ({ type: "refusal" } & Pick<QpError, "code" | "message" | "field" | "index">);
