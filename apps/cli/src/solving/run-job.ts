// One job, on the solving thread. Events become text here, where their arrays are still valid.
import {
  QpError,
  type Result,
  type Sensitivity,
  type SolverEvent,
  type SolveSettings,
} from "@qp/core";
import { createLog, Trace, type Log } from "@qp/report";
import { progressText, type Sink } from "@qp/report/internal";
import { explainInfeasibility, sensitivity, solve } from "@qp/solver";
import { InputError } from "../input-error.js";
import { withWorkers } from "../workers.js";
import type { Destination, News, Order, Solved, SolveJob } from "./protocol.js";

type Send = (news: News) => void;
type Listener = (event: SolverEvent) => void;

const PROGRESS_INTERVAL_MS = 50;

export async function runJob({ job, stopFlag }: Order, send: Send): Promise<void> {
  const settings = { ...job.settings, shouldStop: () => Atomics.load(stopFlag, 0) !== 0 };
  try {
    const outcome =
      job.task === "explain"
        ? explainInfeasibility(job.problem, settings)
        : await runSolve({ ...job, settings }, send);
    send({ type: "done", outcome });
  } catch (error) {
    if (!(error instanceof QpError || error instanceof InputError)) throw error;
    send({ type: "refused", message: error.message });
  }
}

async function runSolve(job: SolveJob, send: Send): Promise<Solved> {
  const { settings, wanted } = job;
  const log = logOf(job, send);
  const trace = new Trace();
  const listeners: Listener[] = [];
  if (log) listeners.push(log.onEvent);
  if (wanted.plots) listeners.push(trace.onEvent);
  if (wanted.progress) listeners.push(progressListener(send));
  const onEvent: Listener = (event) => listeners.forEach((listener) => listener(event));
  const result = await solveWhereAsked(
    job,
    listeners.length > 0 ? { ...settings, onEvent } : settings,
  );
  log?.finish(result);
  return {
    result,
    plots: trace.plots(),
    ranges: wanted.ranges ? rangesAt(result, job) : undefined,
  };
}

async function solveWhereAsked(
  { problem, workers }: SolveJob,
  settings: SolveSettings,
): Promise<Result> {
  if (workers.redis === undefined && (workers.threads ?? 1) === 1) return solve(problem, settings);
  const { solveParallel } = await import("@qp/parallel");
  return withWorkers(workers, (where) => solveParallel(problem, { ...settings, ...where }));
}

/** A failure here is no reason to lose the solve. */
function rangesAt(result: Result, { problem, settings }: SolveJob): Sensitivity | undefined {
  const timeLimit = Math.max(0, (settings.timeLimit ?? Infinity) - result.seconds);
  try {
    if (result.status === "optimal")
      return sensitivity(problem, result, { ...settings, timeLimit });
    result.warnings.push("There are no ranges without an optimum.");
  } catch (error) {
    if (!(error instanceof QpError)) throw error;
    result.warnings.push(error.message);
  }
  return undefined;
}

function logOf({ problem, settings, report, wanted }: SolveJob, send: Send): Log | undefined {
  if (!wanted.log && !wanted.monitor) return undefined;
  const sink = (type: Destination): Sink | undefined =>
    wanted[type] ? (line) => send({ type, line }) : undefined;
  return createLog(problem, {
    ...settings,
    ...report,
    write: sink("log"),
    monitor: sink("monitor"),
  });
}

/** Passes over iterations that come faster than anyone reads; the search paces its own events. */
function progressListener(send: Send): Listener {
  let due = 0;
  return (event) => {
    const now = performance.now();
    if (now < due && event.type.endsWith("iteration")) return;
    const text = progressText(event);
    if (text === undefined) return;
    due = now + PROGRESS_INTERVAL_MS;
    send({ type: "progress", text });
  };
}
