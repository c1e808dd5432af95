// What the main thread and the solving thread say to each other.
import type { Problem, ReportSettings, Result, SolveSettings } from "@qp/core";
import type { Plot } from "@qp/report";

/** The ordinary log, or the monitoring file. */
export type Destination = "log" | "monitor";

export interface Job {
  problem: Problem;
  settings: SolveSettings;
  report: ReportSettings;
  /** What the main thread wants to hear. With none of them, the solver builds no events. */
  wanted: Record<Destination | "progress" | "plots", boolean>;
  /** Shared memory, since a busy thread takes no message. Nonzero means stop. */
  stopFlag: Int32Array;
}

export interface Solved {
  result: Result;
  plots: Plot[];
}

export type News =
  | { type: Destination; line: string }
  | { type: "progress"; text: string }
  | { type: "refused"; message: string }
  | ({ type: "solved" } & Solved);
