// A corpus is a folder of folders of models, with their right answers in its index.json.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";

/** A problem and its right answer. */
export interface Entry {
  /** As listed, relative to the corpus. */
  path: string;
  file: string;
  status: string;
  /** Another status that is just as right. */
  orStatus?: string;
  objective?: number;
  /** Absolute, on the objective. */
  tolerance?: number;
  /** An objective that was reached but not proven best. */
  bestKnown?: number;
  /** Of a nonconvex problem, where any local optimum is right. */
  globalOptimum?: number;
  /** Kept out of tuning: every fourth problem of its folder, in the order of their names. */
  heldOut?: boolean;
}

/** The problems of one folder of a corpus. */
export function readEntries(folder: string): Entry[] {
  const corpus = path.dirname(path.resolve(folder));
  const index = path.join(corpus, "index.json");
  if (!existsSync(folder)) throw new Error(`There is no folder ${folder}.`);
  if (!existsSync(index)) throw new Error(`${index} is missing: it must list the right answers.`);
  const withoutNulls = (_: string, value: unknown): unknown => value ?? undefined;
  const listed: Omit<Entry, "file">[] = JSON.parse(readFileSync(index, "utf8"), withoutNulls);
  const entries = listed.filter((entry) => path.dirname(entry.path) === path.basename(folder));
  const paths = entries.map((entry) => entry.path).sort();
  return entries.map((entry) => ({
    ...entry,
    file: path.join(corpus, entry.path),
    heldOut: paths.indexOf(entry.path) % 4 === 3,
  }));
}

/** The file's name without its folder and endings. */
export function entryName(entry: Entry): string {
  return path.basename(entry.path).replace(/(\.(mps|qps|lp|cbf|json))?\.gz$/, "");
}
