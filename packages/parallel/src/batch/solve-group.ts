// A worker's side of a batch: a few problems, each of which fails alone.
import type { Names, Problem, Result, SolveSettings } from "@qp/core";
import { readProblem, type FormatName } from "@qp/formats";
import { solve } from "@qp/solver";
import { decode, failureOf, type Reply, type TaskLimits } from "../task.js";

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

/** `names` are those read from a model file. */
export interface Solved {
  result: Result;
  names?: Names;
}

export interface GroupOutcome {
  replies: Reply<Solved>[];
  seconds: number;
}

export function solveGroup(task: GroupTask, { shouldStop, timeLimit }: TaskLimits): GroupOutcome {
  const started = performance.now();
  const isCapped = timeLimit < (task.settings?.timeLimit ?? Infinity);
  const settings = { ...task.settings, shouldStop, ...(isCapped && { timeLimit }) };
  const replies = task.items.map((item) => {
    try {
      const { problem, names, warnings } = readItem(item, settings);
      const result = solve(problem, settings);
      result.warnings.unshift(...warnings);
      if (isCapped && result.status === "time-limit")
        result.warnings.push(`The worker allows each solve only ${timeLimit} s.`);
      return { value: names ? { result, names } : { result } };
    } catch (error) {
      return { failure: failureOf(error) };
    }
  });
  return { replies, seconds: (performance.now() - started) / 1000 };
}

/** The problem of one item, and what reading its file gave, if it is a file. */
export function readItem(
  item: Uint8Array,
  { infiniteBound }: SolveSettings,
): { problem: Problem; names?: Names; warnings: string[] } {
  const source = decode(item) as Problem | ModelSource;
  if (typeof source !== "object" || source === null || !("file" in source))
    return { problem: source, warnings: [] };
  const { problem, warnings } = readProblem(source.file, { format: source.format, infiniteBound });
  return { problem, names: problem.names, warnings };
}
