// Our `solve`, on the problem as it was parsed: validation is part of its time.
import { needsSearch } from "@qp/core/internal";
import type { SolverEvent } from "@qp/core";
import type { solve as Solve } from "@qp/solver";
import { earlyClock, type Attempt, type Contender } from "./contender.js";

/** The contender for one build of `solve`. */
export function qpContender(solve: typeof Solve): Contender {
  return async (problem, { timeLimit, settings }) => {
    const limited = { ...settings, timeLimit };
    // Only a search is listened to, since an event for each iteration would slow the others.
    if (!needsSearch(problem, settings)) return { solve: () => solve(problem, limited) };

    const search = (): Attempt => {
      const isEarly = earlyClock();
      const heard: Partial<Attempt> = {};
      const onEvent = (event: SolverEvent): void => {
        if (event.type === "search-solution" && isEarly()) heard.early = event.x;
        if (event.type === "search-statistics") heard.parts = event.parts;
      };
      const { status, x, feasible, iterations, nodes, method, bound } = solve(problem, {
        ...limited,
        onEvent,
      });
      return { status, x, feasible, iterations, nodes, method, bound, ...heard };
    };
    return { solve: search };
  };
}
