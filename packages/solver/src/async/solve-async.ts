// `solve` on another thread. An abort asks the solver to stop; one that cannot hear is terminated,
// and the result is then made from the best point that it had sent.
import { QpError } from "@qp/core";
import { conclude, show, validate } from "@qp/core/internal";
import type {
  Method,
  PlainEvent,
  Problem,
  Result,
  SearchSolutionEvent,
  SolveSettings,
} from "@qp/core";
import type { Model, ModelSettings, Solution } from "../model/index.js";
import { startEmbeddedWorker } from "./embedded-worker.js";
import type { Reply } from "./protocol.js";
import { createStopFlag } from "./stop-flag.js";
import { Thread, type StartWorker } from "./thread.js";

/** The settings of `solve`, but for its callbacks, which cannot cross to another thread. */
export interface AsyncSettings extends Omit<
  SolveSettings,
  "onEvent" | "shouldStop" | "monitor" | "basisFactor" | "relaxation" | "lazy"
> {
  /** Aborting ends the solve as `stopped`, with the best point so far. It does not reject. */
  signal?: AbortSignal;
  /** Hears the solver's events. Past the first 200 iterations, it hears about 30 of them a second. */
  onProgress?(event: PlainEvent): void;
}

/** How long a worker without shared memory has to answer an abort. */
const GRACE_MS = 1000;

/** Solves in a worker, in Node or in a browser. Rejects with `QpError` if the input is malformed. */
export function solveAsync(
  model: Model,
  settings?: Omit<AsyncSettings, "start"> & Pick<ModelSettings, "start">,
): Promise<Solution>;
export function solveAsync(problem: Problem, settings?: AsyncSettings): Promise<Result>;
export function solveAsync(
  given: Problem | Model,
  settings: object = {},
): Promise<Result | Solution> {
  return solveOn(startEmbeddedWorker, given, settings);
}

/**
 * A `solveAsync` whose workers the caller starts, each from a script that calls `serveSolves` of
 * `@qp/solver/worker`. A bundler can then make that script a file of its own, and leave out the copy
 * of the solver that `solveAsync` embeds.
 */
export function createSolveAsync(startWorker: StartWorker): typeof solveAsync {
  if (typeof startWorker !== "function") {
    const message = `createSolveAsync takes a function that starts a worker, but was given ${show(startWorker)}.`;
    throw new QpError("wrong-type", message, { field: "startWorker" });
  }
  const solveThere = (given: Problem | Model, settings: object = {}): Promise<Result | Solution> =>
    solveOn(startWorker, given, settings);
  return solveThere as typeof solveAsync;
}

async function solveOn(
  startWorker: StartWorker,
  given: Problem | Model,
  settings: object,
): Promise<Result | Solution> {
  if (!isModel(given)) return solveInWorker(startWorker, given, settings);
  const { signal, onProgress, ...rest }: AsyncSettings = settings;
  const solves = given.solves(rest);
  let step = solves.next();
  while (!step.done) {
    const [problem, ownSettings] = step.value;
    step = solves.next(
      await solveInWorker(startWorker, problem, { ...ownSettings, signal, onProgress }),
    );
  }
  return step.value;
}

/** In CommonJS each entry point has its own copy of a class, so `instanceof` would not tell. */
function isModel(given: Problem | Model): given is Model {
  return typeof (given as Model | undefined)?.solves === "function";
}

async function solveInWorker(
  startWorker: StartWorker,
  problem: Problem,
  settings: AsyncSettings,
): Promise<Result> {
  const { signal, onProgress, ...rest } = settings;
  requirePlainData(problem, rest);
  const flag = signal && createStopFlag();
  const mayNotHear = typeof flag?.handle === "string";
  const course = new Course();
  const thread = Thread.take(startWorker);
  let timer: ReturnType<typeof setTimeout> | undefined;
  let abort = (): void => {};
  try {
    const reply = await new Promise<Reply | undefined>((resolve, reject) => {
      const wantsEvents = onProgress !== undefined || mayNotHear;
      const onReply = (reply: Reply): void => {
        if (reply.type !== "event") return resolve(reply);
        course.note(reply.event);
        try {
          onProgress?.(reply.event);
        } catch (error) {
          reject(error);
        }
      };
      abort = () => {
        flag?.raise();
        if (mayNotHear) timer = setTimeout(() => resolve(undefined), GRACE_MS);
      };
      if (signal?.aborted) abort();
      signal?.addEventListener("abort", abort);
      thread.start(
        { problem, settings: rest, wantsEvents, stopFlag: flag?.handle },
        { onReply, onCrash: reject },
      );
    });
    if (reply?.type === "refusal") throw new QpError(reply.code, reply.message, reply);
    if (reply?.type === "result") {
      thread.release();
      return reply.result;
    }
    thread.terminate();
    return course.resultSoFar(problem, rest);
  } catch (error) {
    thread.terminate();
    throw error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
    flag?.raise(); // frees its URL
  }
}

function requirePlainData(problem: Problem, settings: object): void {
  const isOperator =
    typeof problem?.H === "object" && problem.H !== null && "multiply" in problem.H;
  const field = isOperator
    ? "H"
    : Object.entries(settings).find(([, value]) => typeof value === "function")?.[0];
  if (field === undefined) return;
  const message = `${field} is code, which cannot go to a worker; solveAsync takes a matrix H, signal and onProgress.`;
  throw new QpError("unsupported", message, { field });
}

/** What the events have told of a solve. */
class Course {
  private readonly started = performance.now();
  private method: Method = "sparse";
  private iterations = 0;
  private best: SearchSolutionEvent | undefined;
  private search: Pick<Result, "nodes" | "bound" | "gap"> = {};

  note(event: PlainEvent): void {
    if (event.type === "begin") this.method = event.method;
    if (event.type === "search-solution") this.best = event;
    if ("iteration" in event) this.iterations = event.iteration;
    if (!("nodes" in event)) return;
    this.iterations = event.iterations;
    this.search = { nodes: event.nodes, bound: event.bound, gap: event.gap };
  }

  resultSoFar(problem: Problem, settings: SolveSettings): Result {
    const { method, iterations, best, search } = this;
    const seconds = (performance.now() - this.started) / 1000;
    const warnings = [
      "The worker did not answer the abort and was terminated, so there are no duals or states.",
    ];
    const answer = {
      status: "stopped",
      method,
      iterations,
      seconds,
      x: best?.x,
      warnings,
      ...search,
    } as const;
    return conclude(validate(problem, settings), answer, settings);
  }
}
