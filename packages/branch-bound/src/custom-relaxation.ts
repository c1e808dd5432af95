// The caller's own relaxation, held to the shape that the search relies on.
import { QpError } from "@qp/core";
import type { IntegerSettings, NodeOutcome, Relaxation } from "@qp/core";
import { ValidProblem } from "@qp/core/internal";

const METHODS = ["setBounds", "solve", "save", "restore"] as const;

/** It is given a continuous problem of its own. Throws `QpError` if it returns no `Relaxation`. */
export function customRelaxation(
  make: Required<IntegerSettings>["relaxation"],
  problem: ValidProblem,
): Relaxation {
  const { n, lower, upper } = problem;
  const custom = make(
    new ValidProblem({ ...problem, lower: lower.slice(), upper: upper.slice(), integer: [] }),
  );
  const missing = METHODS.find((name) => typeof custom?.[name] !== "function");
  if (missing) refuse(`must return an object with the method ${missing}`);
  return {
    cuts: custom.cuts,
    setBounds: (j, low, high) => custom.setBounds(j, low, high),
    solve: (limits) => checkedOutcome(custom.solve(limits), n),
    save: () => custom.save(),
    restore: (start) => custom.restore(start),
  };
}

function checkedOutcome(outcome: NodeOutcome, n: number): NodeOutcome {
  if (typeof outcome?.status !== "string") refuse("gave a solve that returned no status");
  for (const name of ["bound", "iterations"] as const) {
    if (typeof outcome[name] === "number" && !Number.isNaN(outcome[name])) continue;
    refuse(`gave a solve whose ${name} is ${outcome[name]}, not a number`);
  }
  for (const name of ["x", "columnDual"] as const) {
    if (outcome[name]?.length !== n)
      refuse(`gave a solve whose ${name} does not have ${n} entries`);
  }
  if (outcome.rowDual?.length === undefined) refuse("gave a solve that returned no rowDual");
  return outcome;
}

function refuse(fault: string): never {
  throw new QpError("wrong-type", `The setting relaxation ${fault}.`, { field: "relaxation" });
}
