import { validate } from "@qp/core/internal";
import { expect, it } from "vitest";
import { Pseudocosts } from "../branching/pseudocosts.js";
import { Job } from "../job.js";
import type { Run } from "../run.js";
import { Subproblem } from "../subproblem.js";
import { Backlog } from "./backlog.js";

it("a node that was given up is no obstacle if the bound known beforehand proves the best solution", () => {
  const problem = validate({ c: [1], lower: [0], upper: [9], integer: [0] });
  const run = new Job(problem, {}).begin() as Run;
  const subproblem = new Subproblem(run.model, run, new Pseudocosts(run.model), run.statistics);
  subproblem.offer(Float64Array.of(5), "test");
  const obstacleWith = (knownBound: number) => {
    const backlog = new Backlog(subproblem, knownBound);
    backlog.ledger.note("depth-limit", 3);
    return backlog.obstacle;
  };
  expect([4, 5].map(obstacleWith)).toEqual(["depth-limit", undefined]);
});
