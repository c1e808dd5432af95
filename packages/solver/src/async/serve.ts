// The worker's side: solves each request, and passes events on at a pace that a page can draw.
import { QpError, type PlainEvent, type SolverEvent } from "@qp/core";
import { solve } from "../solve.js";
import type { Reply, Request } from "./protocol.js";
import { pollerOf } from "./stop-flag.js";

type Send = (reply: Reply) => void;

/** After this many iterations, only one in each interval is passed on. */
const UNPACED_ITERATIONS = 200;
const INTERVAL_MS = 30;

/** Makes the worker in which it is called answer the function that `createSolveAsync` gives. */
export function serveSolves(): void {
  const port = portToCaller();
  port.onmessage = ({ data }: MessageEvent<Request>) =>
    answer(data, (reply) => port.postMessage(reply));
  // Unheard, a request that cannot be read would leave the caller waiting for ever.
  port.onmessageerror = () => {
    throw new Error("The worker could not read the problem.");
  };
}

function portToCaller(): MessagePort {
  const { parentPort } = globalThis.process?.getBuiltinModule?.("node:worker_threads") ?? {};
  const isWebWorker = "WorkerGlobalScope" in globalThis;
  const port: unknown = parentPort ?? (isWebWorker ? globalThis : undefined);
  if (port) return port as MessagePort;
  throw new QpError(
    "unsupported",
    "serveSolves must be called in a worker; in Node, of version 20.16 or later.",
  );
}

function answer({ problem, settings, wantsEvents, stopFlag }: Request, send: Send): void {
  try {
    const shouldStop = stopFlag === undefined ? undefined : pollerOf(stopFlag);
    const onEvent = wantsEvents ? pacedListener(send) : undefined;
    send({ type: "result", result: solve(problem, { ...settings, shouldStop, onEvent }) });
  } catch (error) {
    if (!(error instanceof QpError)) throw error;
    const { code, message, field, index } = error;
    send({ type: "refusal", code, message, field, index });
  }
}

function pacedListener(send: Send): (event: SolverEvent) => void {
  let iterations = 0;
  let due = 0;
  return (event) => {
    if (event.type.endsWith("iteration") && ++iterations > UNPACED_ITERATIONS) {
      if (performance.now() < due) return;
      due = performance.now() + INTERVAL_MS;
    }
    send({ type: "event", event: plain(event) });
  };
}

function plain(event: SolverEvent): PlainEvent {
  if (event.type !== "dense-iteration") return event;
  const { iterate, ...figures } = event;
  return figures;
}
