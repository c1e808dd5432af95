import type { IntegerSettings, Problem, Result } from "@qp/core";
import { Job } from "./job.js";
import { optimize } from "./optimize.js";
import { Run } from "./run.js";

/**
 * Solves an LP or convex QP in which some variables must be integers. Throws `QpError` if the
 * problem or the settings are malformed.
 */
export function solveInteger(problem: Problem, settings: IntegerSettings = {}): Result {
  const job = new Job(problem, settings);
  const run = job.begin();
  return run instanceof Run ? job.end(run, optimize(run.model, run)) : run;
}
