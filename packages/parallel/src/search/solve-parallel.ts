// One integer search on several threads or machines. The calling thread runs the search of `solve`,
// in spells so short that between them it can keep the workers supplied.
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { PausableSearch } from "@qp/branch-bound/internal";
import { Budget, checkSettings } from "@qp/core/internal";
import type { Problem, Result, SolveSettings } from "@qp/core";
import { solve } from "@qp/solver";
import { checkParallelSettings } from "../parallel-call.js";
import type { Executor, ParallelSettings } from "../executor.js";
import { requireSendableProblem, requireSendableSettings } from "../task.js";
import { threadExecutor } from "../threads.js";
import { Scheduler } from "./scheduler.js";
import { Throughput } from "./throughput.js";

const SPELL_SECONDS = 0.002;
/** Workers that are already running are lent work once the tree has taken this many seconds. */
const BEFORE_SHARING = 0.02;
/**
 * A new thread slows the search for a second, while it compiles. So it is started only for a tree
 * that has lasted this long, or whose open nodes are this many and this many seconds' work.
 */
const WORTH_THREADS = { lasted: 2, open: 8, inSight: 0.6 };

const NOT_A_SEARCH = "Only an integer search is shared out; this problem was solved on one thread.";

function willLast({ open }: PausableSearch, { seconds, secondsPerNode }: Throughput): boolean {
  if (seconds >= WORTH_THREADS.lasted) return true;
  return open >= WORTH_THREADS.open && open * secondsPerNode >= WORTH_THREADS.inSight;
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
  if (!problem?.integer?.length) {
    const result = solve(problem, { ...given, shouldStop });
    return { ...result, warnings: [...result.warnings, NOT_A_SEARCH] };
  }

  const budget = new Budget(given);
  const search = new PausableSearch(problem, { ...given, shouldStop });
  const throughput = new Throughput();
  const isWorthSharing = (): boolean =>
    executor ? throughput.seconds >= BEFORE_SHARING : threads > 1 && willLast(search, throughput);
  let own: Executor | undefined;
  let scheduler: Scheduler | undefined;
  try {
    for (;;) {
      const outcome = throughput.measure(search, SPELL_SECONDS);
      if (typeof outcome === "object") {
        if (scheduler?.warning) outcome.warnings.push(scheduler.warning);
        return outcome;
      }
      await nextTurn();
      if (outcome === "idle") await scheduler?.recall();
      else if (scheduler || isWorthSharing()) {
        scheduler ??= new Scheduler(
          search,
          executor ?? (own = threadExecutor(threads - 1)),
          budget,
        );
        await scheduler.supply(throughput.secondsPerNode);
      }
    }
  } finally {
    scheduler?.abandon();
    await own?.close();
  }
}
