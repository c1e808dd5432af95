// A worker's side of a batch: a few problems, each of which fails alone.
import type { Names, Problem, Result, SolveSettings } from "@qp/core";
import { readProblem, type FormatName } from "@qp/formats";
import { solve } from "@qp/solver";
import { decode, failureOf, type Reply } from "../task.js";

/** The content of a model file, to be read where it is solved. */
export interface ModelSource {
  file: string | Uint8Array;
  format?: FormatName;
}

export interface GroupTask {
  kind: "group";
  /** Each is an encoded `Problem` or `ModelSource`. */
  items: Uint8Array[];
  settings: SolveSettings;
}

export interface GroupOutcome {
  replies: Reply<{ result: Result; names?: Names }>[];
  seconds: number;
}

export function solveGroup(task: GroupTask, shouldStop: () => boolean): GroupOutcome {
  const started = performance.now();
  const settings = { ...task.settings, shouldStop };
  const replies = task.items.map((item) => {
    try {
      return { value: solveItem(decode(item) as Problem | ModelSource, settings) };
    } catch (error) {
      return { failure: failureOf(error) };
    }
  });
  return { replies, seconds: (performance.now() - started) / 1000 };
}

function solveItem(
  item: Problem | ModelSource,
  settings: SolveSettings,
): { result: Result; names?: Names } {
  if (typeof item !== "object" || item === null || !("file" in item))
    return { result: solve(item, settings) };
  const { infiniteBound } = settings;
  const { problem, warnings } = readProblem(item.file, { format: item.format, infiniteBound });
  const result = solve(problem, settings);
  result.warnings.unshift(...warnings);
  return { result, names: problem.names };
}
