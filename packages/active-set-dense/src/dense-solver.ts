// A sequence of problems that share H and A.
import {
  QpError,
  type DenseSettings,
  type Problem,
  type ProblemUpdate,
  type Result,
} from "@qp/core";
import { applyUpdate, Budget, Tolerance } from "@qp/core/internal";
import { Engine } from "./engine.js";
import { LoadedProblem } from "./loaded-problem.js";
import { readValidVectors, readVectors } from "./model/read.js";
import { requireVectors, type ResultVectors } from "./outcome/result.js";

/**
 * Solves a problem again and again as c and the bounds change. Each solve starts from the last
 * one's working set and factors. There is nothing to dispose of.
 */
export class DenseSolver {
  private readonly settings: DenseSettings;
  private readonly loaded: LoadedProblem;
  private solving = false;

  /** Copies the problem. `settings.start` applies to the first solve, and the limits to each. */
  constructor(problem: Problem, settings: DenseSettings = {}) {
    this.settings = typeof settings === "object" && settings !== null ? { ...settings } : settings;
    this.loaded = new LoadedProblem(problem, this.settings, (shape) => new Engine(shape));
  }

  /** Replaces the vectors that are given. If one is malformed it throws, and changes nothing. */
  update(update: ProblemUpdate): void {
    const { model, space } = this.loaded.engine;
    const { infiniteBound = Tolerance.infiniteBound, problemType } = this.settings;
    this.requireIdle();
    space.claim();
    model.saveVectors();
    const plain = model.scale === undefined && isPlainUpdate(update);
    if (!(plain && readVectors(update, model, infiniteBound, "keep"))) {
      model.restoreVectors();
      readValidVectors(applyUpdate(this.loaded.toProblem(), update, this.settings), model);
    }
    if (problemType === "fp" || problemType === "qp1" || problemType === "qp3") model.c.fill(0);
  }

  /** With `into`, such as an earlier result, the result's vectors are those arrays, overwritten. */
  solve(into?: ResultVectors): Result {
    const { n, m } = this.loaded.engine.model;
    this.requireIdle();
    if (into !== undefined) requireVectors(into, n, m);
    this.solving = true;
    try {
      return this.loaded.solve(new Budget(this.settings), into);
    } finally {
      this.solving = false;
    }
  }

  private requireIdle(): void {
    if (!this.solving) return;
    throw new QpError(
      "unsupported",
      "A DenseSolver cannot be used from a callback of its own solve; make another one.",
    );
  }
}

function isPlainUpdate(update: ProblemUpdate): boolean {
  if (typeof update !== "object" || update === null || Array.isArray(update)) return false;
  for (const field in update) {
    if (
      field !== "c" &&
      field !== "lower" &&
      field !== "upper" &&
      field !== "rowLower" &&
      field !== "rowUpper"
    )
      return false;
  }
  return true;
}
