// One problem, one call. Setting up storage takes longer than a small solve, so the last call's
// engine is kept for the next problem of the same shape.
import type { DenseSettings, Problem, Result } from "@qp/core";
import { Budget } from "@qp/core/internal";
import { Engine } from "./engine.js";
import { LoadedProblem } from "./loaded-problem.js";
import type { Shape } from "./model/model.js";

/** An engine of more doubles than this (32 MB) is not kept. */
const MOST_KEPT = 2 ** 22;
const NO_SETTINGS: DenseSettings = {};

/** Undefined while a solve is using it, so that a solve inside a callback gets its own. */
let idle: Engine | undefined;

function obtainEngine(shape: Shape): Engine {
  const kept = idle;
  const known = kept?.model.shape;
  if (
    !kept ||
    known?.n !== shape.n ||
    known.m !== shape.m ||
    known.hessianSize !== shape.hessianSize
  ) {
    return new Engine(shape);
  }
  idle = undefined;
  kept.space.claim();
  return kept;
}

export function loadProblem(
  problem: Problem,
  settings: DenseSettings,
  budget?: Budget,
): LoadedProblem {
  return new LoadedProblem(problem, settings, obtainEngine, budget);
}

export function releaseEngine(engine: Engine): void {
  if (engine.size <= MOST_KEPT) idle = engine;
}

/**
 * Solves a linear or quadratic program with dense matrices. For an indefinite H it finds a local
 * optimum. Throws `QpError` on malformed input, and on a problem that `fitsDense` refuses.
 */
export function solveDense(problem: Problem, settings: DenseSettings = NO_SETTINGS): Result {
  const budget = new Budget(settings ?? NO_SETTINGS);
  const loaded = loadProblem(problem, settings, budget);
  const result = loaded.solve(budget);
  releaseEngine(loaded.engine);
  return result;
}
