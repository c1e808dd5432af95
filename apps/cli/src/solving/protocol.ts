// What the main thread and the solving thread say to each other.
import type {
  Explanation,
  Problem,
  ReportSettings,
  Result,
  Sensitivity,
  SolveSettings,
} from "@qp/core";
import type { Plot } from "@qp/report";
import type { WorkerFlags } from "../workers.js";

/** The ordinary log, or the monitoring file. */
export type Destination = "log" | "monitor";

export interface SolveJob {
  task: "solve";
  problem: Problem;
  settings: SolveSettings;
  report: ReportSettings;
  workers: WorkerFlags;
  /** What the main thread wants to hear. The solver builds no events that nobody wants. */
  wanted: Record<Destination | "progress" | "plots" | "ranges", boolean>;
}

export interface Solved {
  result: Result;
  plots: Plot[];
  ranges?: Sensitivity;
}

export type Job = SolveJob | { task: "explain"; problem: Problem; settings: SolveSettings };

/** What each task yields. */
export interface Outcomes {
  solve: Solved;
  explain: Explanation;
}

export interface Order {
  job: Job;
  /** Shared memory, since a busy thread takes no message. Nonzero means stop. */
  stopFlag: Int32Array;
}

export type News =
  | { type: Destination; line: string }
  | { type: "progress"; text: string }
  | { type: "refused"; message: string }
  | { type: "done"; outcome: Outcomes[Job["task"]] };
