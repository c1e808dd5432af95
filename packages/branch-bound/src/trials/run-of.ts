// The state of a default search on the sparse solver, for testing one of its parts.
import { Budget } from "@qp/core/internal";
import type { Model } from "../model.js";
import { Run } from "../run.js";
import { chooseStrategy } from "../strategy.js";
import { Subsolver } from "../subsolver.js";

export function runOf(model: Model): Run {
  const budget = new Budget({});
  const subsolver = new Subsolver(model.problem, { method: "sparse" }, budget);
  return new Run(model, 1, {}, chooseStrategy({}), subsolver, budget);
}
