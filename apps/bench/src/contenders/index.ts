// The solvers by name.
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Contender } from "./contender.js";
import { qpContender } from "./qp.js";

/** Loaded on demand, so that one solver's memory is not charged to another. */
export const CONTENDERS: Record<string, () => Promise<Contender>> = {
  qp: async () => qpContender((await import("@qp/solver")).solve),
  highs: async () => (await import("./highs.js")).highs,
  "highs-search": async () => (await import("./highs-search.js")).highsSearch,
  quadprog: async () => (await import("./quadprog.js")).quadprog,
  clarabel: async () => (await import("./clarabel.js")).clarabel,
  scip: async () => (await import("./scip.js")).scip,
};

/** `qp@FOLDER` names the build in another checkout. */
const OTHER_BUILD = "qp@";

export const isOurs = (name: string): boolean => name === "qp" || name.startsWith(OTHER_BUILD);

/** The file that holds another checkout's `solve`, if the name is of one. */
export function otherBuild(name: string): string | undefined {
  if (!name.startsWith(OTHER_BUILD)) return undefined;
  return path.resolve(name.slice(OTHER_BUILD.length), "packages/solver/dist/index.js");
}

export async function loadContender(name: string): Promise<Contender> {
  const file = otherBuild(name);
  if (file === undefined) return CONTENDERS[name]();
  return qpContender((await import(pathToFileURL(file).href)).solve);
}
