// One solve, on the solving thread. Events become text here, where their arrays are still valid.
import { QpError, type SolverEvent } from "@qp/core";
import { createLog, progressText, Trace, type Log, type Sink } from "@qp/report";
import { solve } from "@qp/solver";
import type { Destination, Job, News } from "./protocol.js";

type Send = (news: News) => void;
type Listener = (event: SolverEvent) => void;

const PROGRESS_INTERVAL_MS = 50;

export function runJob(job: Job, send: Send): void {
  const { problem, settings, wanted, stopFlag } = job;
  try {
    const log = logOf(job, send);
    const trace = new Trace();
    const listeners: Listener[] = [];
    if (log) listeners.push(log.onEvent);
    if (wanted.plots) listeners.push(trace.onEvent);
    if (wanted.progress) listeners.push(progressListener(send));
    const onEvent: Listener = (event) => listeners.forEach((listener) => listener(event));
    const result = solve(problem, {
      ...settings,
      ...(listeners.length > 0 && { onEvent }),
      shouldStop: () => Atomics.load(stopFlag, 0) !== 0,
    });
    log?.finish(result);
    send({ type: "solved", result, plots: trace.plots() });
  } catch (error) {
    if (!(error instanceof QpError)) throw error;
    send({ type: "refused", message: error.message });
  }
}

function logOf({ problem, settings, report, wanted }: Job, send: Send): Log | undefined {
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
