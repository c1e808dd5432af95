// Why a model is infeasible: the rows and bounds that cannot all hold, and the least change that mends it.
import { QpError, type Explanation, type Problem } from "@qp/core";
import { printable } from "@qp/report/internal";
import { explainInfeasibility } from "@qp/solver";
import { element, figure, table } from "../page.js";

/** The search for a conflict holds up the page, so it is kept short. */
const SECONDS = 1;

type Bound = Explanation["conflict"][number];

const nameOf = ({ of, index, name }: Bound): string =>
  printable(name ?? `${of === "row" ? "r" : "x"}${index + 1}`);
const relation = ({ side }: Bound, value: number): string =>
  `${side === "lower" ? "≥" : "≤"} ${figure(value)}`;

export function conflictTables(problem: Problem): HTMLElement[] {
  try {
    return explained(explainInfeasibility(problem, { timeLimit: SECONDS }));
  } catch (error) {
    if (error instanceof QpError) return [element("p", error.message)];
    throw error;
  }
}

function explained({ conflict, irreducible, relaxation }: Explanation): HTMLElement[] {
  if (conflict.length === 0)
    return [element("p", "No conflict was found in time. The command qp explain can look longer.")];
  const extent = irreducible ? "Without any one of them, the rest can." : "Fewer may do.";
  const changes = relaxation?.changes ?? [];
  return [
    element("p", conflict.length === 1 ? "This cannot hold." : `These cannot all hold. ${extent}`),
    ...table(["In conflict", "Kind", "Requires"], conflict.length, (k) => [
      nameOf(conflict[k]),
      conflict[k].of,
      relation(conflict[k], conflict[k].value),
    ]),
    ...table(["The least change", "From", "To"], changes.length, (k) => [
      nameOf(changes[k]),
      relation(changes[k], changes[k].value),
      relation(changes[k], changes[k].relaxed),
    ]),
  ];
}
