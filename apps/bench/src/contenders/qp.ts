import { solve } from "@qp/solver";
import type { Contender } from "./contender.js";

/** Our `solve`, on the problem as it was parsed: validation is part of its time. */
export const qp: Contender = async (problem, { timeLimit, settings }) => {
  const limited = { ...settings, timeLimit };
  return { solve: () => solve(problem, limited) };
};
