import { SharedSearch } from "@qp/branch-bound";
import { Budget, checkSettings, relativeGap, STATUS_MESSAGES, validate } from "@qp/core/internal";
import type { Problem, Result, SolverEvent, SolveSettings, Status } from "@qp/core";
import { solve } from "@qp/solver";
import { checkParallelSettings, Crew } from "../crew.js";
import type { ParallelSettings } from "../executor.js";
import { encode, requireSendableProblem, requireSendableSettings } from "../task.js";
import { Coordinator } from "./coordinator.js";
import type { Forest } from "./forest.js";

/** A search that the calling thread finishes in this many seconds is not worth sharing. */
const FIRST_TRY = 0.1;
/** Tasks end by themselves at the time limit. Those not heard from this much later are abandoned. */
const GRACE = 0.1;

const NOT_A_SEARCH = "Only an integer search is shared out; this problem was solved on one thread.";

/**
 * Solves one problem with its integer search shared among threads or machines. The optimum is that
 * of `solve`, but the nodes searched, and which of several optima is found, vary from run to run.
 */
export async function solveParallel(
  problem: Problem,
  settings: SolveSettings & ParallelSettings = {},
): Promise<Result> {
  const { threads, executor, signal, ...forSolver } = settings;
  const {
    onEvent,
    shouldStop: asksToStop,
    timeLimit = Infinity,
    nodeLimit = Infinity,
    ...sent
  } = forSolver;
  checkParallelSettings(settings);
  checkSettings(forSolver);
  requireSendableProblem(problem);
  requireSendableSettings(sent);
  const shouldStop = (): boolean => signal?.aborted || (asksToStop?.() ?? false);
  const budget = new Budget({ timeLimit });
  const { integer, sign } = validate(problem, settings);
  if (integer.length === 0) {
    const result = solve(problem, { ...forSolver, shouldStop });
    return { ...result, warnings: [...result.warnings, NOT_A_SEARCH] };
  }
  const { first, isSettled } = tryAlone(problem, { ...forSolver, shouldStop });
  if (isSettled) return first;

  const crew = new Crew(
    { threads, executor },
    () => shouldStop() || budget.seconds > timeLimit + GRACE,
  );
  const onNews = (improved: boolean): void =>
    onEvent?.(progressEvent(forest, improved, sign, budget));
  const coordinator = new Coordinator(
    encode({ problem, settings: sent }),
    crew,
    { budget, nodeLimit },
    onNews,
  );
  const { forest } = coordinator;
  if (first.feasible) forest.best = { x: first.x, objective: sign * first.objective };

  let result: Result | undefined;
  let ending: Status;
  try {
    result = await coordinator.run();
    ending = budget.remaining === 0 ? "time-limit" : crew.signal.aborted ? "stopped" : "node-limit";
  } finally {
    await crew.dismiss();
  }
  result ??= new SharedSearch(problem, sent).finish(forest.outcome(ending));
  if (result.status === "stopped") {
    if (first.feasible && !result.feasible) result = first;
    Object.assign(result, { status: ending, message: STATUS_MESSAGES[ending] });
  }
  result.seconds = budget.seconds;
  onEvent?.({ type: "end", status: result.status, iterations: result.iterations });
  return result;
}

/** A short solve on this thread. Unless it settles the matter, the listener hears only its start. */
function tryAlone(
  problem: Problem,
  settings: SolveSettings,
): { first: Result; isSettled: boolean } {
  const { onEvent, timeLimit = Infinity } = settings;
  const events: SolverEvent[] = [];
  const record = onEvent && ((event: SolverEvent) => void events.push(structuredClone(event)));
  const first = solve(problem, {
    ...settings,
    onEvent: record,
    timeLimit: Math.min(timeLimit, FIRST_TRY),
  });
  const isSettled = first.status !== "time-limit" || timeLimit <= FIRST_TRY;
  for (const event of isSettled ? events : events.slice(0, 1)) onEvent?.(event);
  return { first, isSettled };
}

function progressEvent(
  forest: Forest,
  improved: boolean,
  sign: number,
  budget: Budget,
): SolverEvent {
  const { nodes, iterations, open, depth, cutoff, best } = forest;
  const bound = Math.min(forest.bound, cutoff);
  const progress = {
    nodes,
    open,
    depth,
    objective: best ? sign * cutoff : NaN,
    bound: sign * bound,
    gap: relativeGap(cutoff, bound),
    iterations,
    seconds: budget.seconds,
  };
  return improved && best
    ? { type: "search-solution", ...progress, x: best.x.slice(), source: "worker" }
    : { type: "search-progress", ...progress };
}
