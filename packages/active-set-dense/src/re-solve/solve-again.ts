// Where a later solve of a loaded problem starts, which depends on how the last one ended.
import type { Result, Status } from "@qp/core";
import type { Budget } from "@qp/core/internal";
import { INTERRUPTIONS, type Ending, type LoadedProblem } from "../loaded-problem.js";
import type { ResultVectors } from "../outcome/result.js";
import { isMostlyFixed, Strategy } from "../strategy.js";
import { restartNullSpace } from "./restart.js";

/** As `loaded.solve`, for a problem that may have been solved before. */
export function solveAgain(loaded: LoadedProblem, budget: Budget, into?: ResultVectors): Result {
  if (loaded.unloaded && loaded.last) reload(loaded, budget);
  const { last } = loaded;
  return loaded.solve(budget, into, last && (() => goOnFrom(last, loaded)));
}

/** After an operator or the budget has stopped the loading, the next solve asks for H again. */
function reload(loaded: LoadedProblem, budget: Budget): void {
  const { engine, controls } = loaded;
  engine.space.claim();
  loaded.readValid(loaded.toProblem(), () => engine, budget);
  loaded.adopt(budget);
  loaded.strategy = new Strategy(engine, controls);
  loaded.last = undefined;
}

function goOnFrom(last: Ending, { engine, controls, strategy }: LoadedProblem): Status {
  if (last === "abandoned") return strategy.solveAfresh("warm");
  if (last === "unbounded" || last === "numerical-error") return strategy.solveAfresh("cold");
  const { state } = engine.point;
  const auto = controls.algorithm === "auto";
  if (auto && isMostlyFixed(engine.model, state)) strategy.leastDistance = false;
  const keepsX = INTERRUPTIONS.includes(last) && (auto || strategy.mustResumePrimal(true));
  if (strategy.leastDistance && !keepsX) {
    engine.startLeastDistance(undefined);
    return strategy.solveLeastDistance();
  }
  restartNullSpace(engine, controls, state);
  return strategy.solveNullSpace(!keepsX && controls.algorithm !== "primal");
}
