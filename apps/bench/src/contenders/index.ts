import type { Contender } from "./contender.js";

/** Loaded on demand, so that one solver's memory is not charged to another. */
export const CONTENDERS: Record<string, () => Promise<Contender>> = {
  qp: async () => (await import("./qp.js")).qp,
  highs: async () => (await import("./highs.js")).highs,
  "highs-search": async () => (await import("./highs-search.js")).highsSearch,
  quadprog: async () => (await import("./quadprog.js")).quadprog,
};
