// Under the semidefinite relaxation, branches on the variable whose shift costs the bound most.
import type { SemidefiniteRelaxation } from "../semidefinite/semidefinite-relaxation.js";
import { plainSplit, type BranchingRule } from "./rule.js";

export function largestError({ errors }: SemidefiniteRelaxation): BranchingRule {
  return {
    name: "largest error",
    choose: (candidates) =>
      plainSplit(candidates.reduce((best, j) => (errors[j] > errors[best] ? j : best))),
  };
}
