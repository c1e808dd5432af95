// What each print level shows. e04nk's numbers and e04nfc's names both work with every solver.
import { QpError, type DensePrintLevel } from "@qp/core";

/** What one destination gets. */
export interface Detail {
  settings?: boolean;
  iterations?: "short" | "long";
  /** From the dense solver at each iteration: x, Ax, the states and the multipliers. */
  vectors?: boolean;
  /** Likewise the diagonals of T and R. */
  diagonals?: boolean;
  /** Of the matrix, its scaling, the crash and each factorization. */
  statistics?: boolean;
  /** What each part of an integer search cost and achieved. */
  searchParts?: boolean;
  solution?: "table" | "listing";
}

export type PrintLevel = number | DensePrintLevel;

const NAMED_LEVELS: Record<DensePrintLevel, Detail> = {
  none: {},
  solution: { solution: "table" },
  iterations: { iterations: "short" },
  "iterations-long": { iterations: "long" },
  "solution-iterations": { iterations: "short", solution: "table" },
  "solution-iterations-long": { iterations: "long", solution: "table" },
  constraints: { iterations: "long", vectors: true, solution: "table" },
  full: { iterations: "long", vectors: true, diagonals: true, solution: "table" },
};

function detailOfLevel(level: PrintLevel): Detail {
  if (typeof level === "number" && level >= 0) {
    if (level >= 10)
      return { ...NAMED_LEVELS["solution-iterations"], settings: true, searchParts: true };
    return NAMED_LEVELS[level >= 5 ? "iterations" : level >= 1 ? "solution" : "none"];
  }
  if (Object.hasOwn(NAMED_LEVELS, level)) return NAMED_LEVELS[level as DensePrintLevel];
  const choices = Object.keys(NAMED_LEVELS).join(", ");
  const message = `printLevel must be at least 0 or one of ${choices}, but is ${String(level)}.`;
  throw new QpError("bad-setting", message, { field: "printLevel" });
}

/** What the ordinary log shows. */
export function logDetail(level: PrintLevel, listSettings: boolean | undefined): Detail {
  const detail = detailOfLevel(level);
  return { ...detail, settings: listSettings ?? detail.settings };
}

/** What the monitoring file shows: the long forms of the same, and from level 20 the statistics. */
export function monitorDetail(level: PrintLevel, listSettings: boolean | undefined): Detail {
  const detail = logDetail(level, listSettings);
  return {
    ...detail,
    iterations: detail.iterations && "long",
    solution: detail.solution && "listing",
    statistics: typeof level === "number" && level >= 20,
  };
}
