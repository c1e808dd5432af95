// A worker's side of a shared search. Each worker opens the search for itself, once, and keeps it
// for the tasks that follow, with its factors and what it has learnt about branching.
import { SharedSearch, type Leftover, type Subtree } from "@qp/branch-bound";
import { QpError, type Problem, type Result, type SolveSettings } from "@qp/core";
import { decode } from "../task.js";

export interface SearchTask {
  kind: "search";
  /** The same for all tasks of one search. */
  id: string;
  /** The encoded problem and settings, read only by a worker that has not met the search. */
  job: Uint8Array;
  /** The nodes of the opening, and the seconds that the task may take. */
  opening: number;
  seconds: number;
  /** Absent when the task is the opening itself. */
  part?: Part;
}

export interface Part {
  fingerprint: string;
  subtrees: Subtree[];
  cutoff: number;
  nodes: number;
}

export type Opening = Result | (Leftover & { fingerprint: string });
export type Spell = Leftover & { seconds: number };

interface Opened {
  search: SharedSearch;
  opening: Opening;
}

const MOST_KEPT = 4;
/** The searches met lately, the oldest first. */
const kept = new Map<string, Opened>();
/** A search outlives its tasks, so it asks the present one whether to stop. */
let mustStop = (): boolean => false;

export function searchPart(task: SearchTask, shouldStop: () => boolean): Opening | Spell {
  const deadline = performance.now() + 1000 * task.seconds;
  mustStop = () => shouldStop() || (deadline < Infinity && performance.now() >= deadline);
  const opened = kept.get(task.id) ?? open(task);
  kept.delete(task.id);
  const outcome = task.part ? explore(opened, task.part) : opened.opening;
  if (!("status" in opened.opening) && !mustStop()) kept.set(task.id, opened);
  if (kept.size > MOST_KEPT) kept.delete([...kept.keys()][0]);
  return outcome;
}

function open(task: SearchTask): Opened {
  const { problem, settings } = decode(task.job) as { problem: Problem; settings: SolveSettings };
  const search = new SharedSearch(problem, { ...settings, shouldStop: () => mustStop() });
  return { search, opening: search.open(task.opening) };
}

function explore({ search, opening }: Opened, part: Part): Spell {
  const { subtrees, cutoff, nodes } = part;
  requirePart(part);
  if (mustStop()) return { subtrees, bound: Infinity, nodes: 0, iterations: 0, seconds: 0 };
  if ("status" in opening || opening.fingerprint !== part.fingerprint) {
    const message =
      "The workers disagree on the root of the search; run the same versions of qp and Node everywhere.";
    throw new QpError("unsupported", message);
  }
  const started = performance.now();
  const leftover = search.explore(subtrees, { cutoff, nodes });
  return { ...leftover, seconds: (performance.now() - started) / 1000 };
}

function requirePart({ subtrees, cutoff, nodes }: Part): void {
  const isNumber = (value: unknown): boolean => typeof value === "number" && !Number.isNaN(value);
  const isSubtree = (one: Subtree): boolean =>
    isNumber(one?.bound) &&
    isNumber(one.depth) &&
    Array.isArray(one.changes) &&
    one.changes.every(isNumber);
  if (isNumber(cutoff) && isNumber(nodes) && Array.isArray(subtrees) && subtrees.every(isSubtree))
    return;
  throw new QpError("wrong-type", "The task's subtrees or limits are malformed.", {
    field: "part",
  });
}
