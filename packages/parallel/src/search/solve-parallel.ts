// One integer search on several threads or machines. The calling thread runs the search of `solve`,
// in slices so short that between them it can keep the workers supplied.
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { PausableSearch } from "@qp/branch-bound/internal";
import { Budget, checkSettings, needsSearch } from "@qp/core/internal";
import type { Problem, Result, SolveSettings } from "@qp/core";
import { solve } from "@qp/solver";
import { checkParallelSettings } from "../parallel-call.js";
import type { Executor, ParallelSettings } from "../executor.js";
import { requireSendableProblem, requireSendableSettings } from "../task.js";
import { ThreadPool } from "../threads.js";
import { startHeuristicThread } from "./heuristic-thread.js";
import { Scheduler } from "./scheduler.js";
import { Throughput } from "./throughput.js";

const SLICE_SECONDS = 0.002;
/** Workers that are already running are lent work once the tree has taken this many seconds. */
const BEFORE_SHARING = 0.02;
/** Threads of its own start after this many seconds, so that an easy problem pays nothing for them. */
const BEFORE_THREADS = 0.2;
/**
 * They leave the heuristics for subtrees once the tree has lasted this long, or its open nodes are
 * this many and this many seconds' work.
 */
const WORTH_SUBTREES = { lasted: 2, open: 8, inSight: 0.6 };

const NOT_A_SEARCH = "Only an integer search is shared out; this problem was solved on one thread.";

function willLast({ open }: PausableSearch, { seconds, secondsPerNode }: Throughput): boolean {
  if (seconds >= WORTH_SUBTREES.lasted) return true;
  return open >= WORTH_SUBTREES.open && open * secondsPerNode >= WORTH_SUBTREES.inSight;
}

/**
 * Solves one problem with its integer search shared among threads or machines. The optimum is that
 * of `solve`, but the nodes searched, and which of several optima is found, vary from run to run.
 * The calling thread is one of the `threads`. It serves its event loop, and so sees `signal`, between
 * nodes, but not in presolve or at the root; `shouldStop` and `timeLimit` work at all times.
 */
export async function solveParallel(
  problem: Problem,
  settings: SolveSettings & ParallelSettings = {},
): Promise<Result> {
  checkParallelSettings(settings);
  const { threads = availableParallelism(), executor, signal, ...given } = settings;
  checkSettings(given);
  requireSendableProblem(problem);
  requireSendableSettings({ ...given, onEvent: undefined, shouldStop: undefined });
  const shouldStop = (): boolean => signal?.aborted || (given.shouldStop?.() ?? false);
  if (!needsSearch(problem, given)) {
    const result = solve(problem, { ...given, shouldStop });
    return { ...result, warnings: [...result.warnings, NOT_A_SEARCH] };
  }

  return searchInParallel(problem, { ...given, shouldStop }, executor ?? threads);
}

/** `workers` is the caller's executor, or the number of threads, this one included. */
async function searchInParallel(
  problem: Problem,
  settings: SolveSettings,
  workers: Executor | number,
): Promise<Result> {
  const budget = new Budget(settings);
  let pool: ThreadPool | undefined;
  let stopHeuristics: (() => void) | undefined;
  // The search polls `shouldStop` at all times, which lets threads start in presolve or at the root.
  const shouldStop = (): boolean => {
    if (settings.shouldStop?.()) return true;
    const mayStart = typeof workers === "number" && workers > 1 && pool === undefined;
    if (mayStart && budget.seconds >= BEFORE_THREADS && search.takesPartner) {
      pool = new ThreadPool(workers - 1);
      stopHeuristics = startHeuristicThread(search, pool);
    }
    return false;
  };
  const search = new PausableSearch(problem, { ...settings, shouldStop });
  const throughput = new Throughput();
  const isWorthSharing = (): boolean =>
    typeof workers === "number"
      ? workers > 1 && willLast(search, throughput)
      : throughput.seconds >= BEFORE_SHARING;
  let scheduler: Scheduler | undefined;
  try {
    for (;;) {
      const outcome = throughput.measure(search, SLICE_SECONDS);
      if (typeof outcome === "object") {
        if (scheduler?.warning) outcome.warnings.push(scheduler.warning);
        return outcome;
      }
      await nextTurn();
      if (outcome === "idle") await scheduler?.recall();
      else if (scheduler || isWorthSharing()) {
        stopHeuristics?.();
        stopHeuristics = undefined;
        const executor =
          typeof workers === "number" ? (pool ??= new ThreadPool(workers - 1)) : workers;
        scheduler ??= new Scheduler(search, executor, budget);
        await scheduler.supply(throughput.secondsPerNode);
      }
    }
  } finally {
    scheduler?.abandon();
    stopHeuristics?.();
    await pool?.close();
  }
}
