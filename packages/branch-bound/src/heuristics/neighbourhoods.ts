// The neighbourhoods of a large neighbourhood search. Each gives a point, and the order in which the
// integers are to be fixed at it. The last ones stay free.
import { Tolerance } from "@qp/core/internal";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";

export interface Neighbourhood {
  readonly name: string;
  readonly needsSolution: boolean;
  /** `best` is the best solution, if there is one. */
  propose(subproblem: Subproblem, optimum: Optimum, best: Float64Array): Proposal;
}

export interface Proposal {
  /** The value at which to fix each variable. */
  target: Float64Array;
  /** Variables are fixed in the order of rising rank. */
  rank: (j: number) => number;
}

const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= Tolerance.integrality;

/** In [0, 1): the less, the dearer it is to move a variable from where the relaxation has it. */
function rankByReducedCost({ run, model }: Subproblem, { columnDual }: Optimum): Proposal["rank"] {
  let mean = Number.MIN_VALUE;
  for (const j of model.branchable) mean += Math.abs(columnDual[j]) / model.branchable.length;
  return (j) => (0.2 + 0.8 * run.random()) / (1 + Math.abs(columnDual[j]) / mean);
}

/** RENS fixes the variables that the relaxation leaves whole, and then those that it nearly does. */
const rens: Neighbourhood = {
  name: "RENS",
  needsSolution: false,
  propose(subproblem, optimum) {
    const { x } = optimum;
    const target = x.map(Math.round);
    const byCost = rankByReducedCost(subproblem, optimum);
    const rank = (j: number): number =>
      isNear(x[j], target[j]) ? byCost(j) : 1 + Math.abs(x[j] - target[j]);
    return { target, rank };
  },
};

/** RINS fixes the variables on which the relaxation and the best solution agree, or nearly do. */
const rins: Neighbourhood = {
  name: "RINS",
  needsSolution: true,
  propose(subproblem, optimum, best) {
    const { x } = optimum;
    const byCost = rankByReducedCost(subproblem, optimum);
    const rank = (j: number): number =>
      isNear(x[j], best[j]) ? byCost(j) : 1 + Math.abs(x[j] - best[j]) * subproblem.run.random();
    return { target: best, rank };
  },
};

/**
 * Keeps a random part of what the best solution has switched on. In an assignment, that fixes whole
 * rows and leaves the others wholly free.
 */
const mutation: Neighbourhood = {
  name: "mutation",
  needsSolution: true,
  propose({ run, model }, _, best) {
    const { lower } = model.problem;
    return { target: best, rank: (j) => run.random() + (best[j] > lower[j] ? 0 : 1) };
  },
};

/** Frees the variables that are reached first from a random one, going through rows in random order. */
const connected: Neighbourhood = {
  name: "connected variables",
  needsSolution: true,
  propose(subproblem, { fractional }, best) {
    const { run, model } = subproblem;
    const { A, n, m, lower } = model.problem;
    const { colStart, rowIndex } = model.rows;
    const pick = (list: readonly number[]): number => Math.floor(run.random() * list.length);
    const [reached, isVisited] = [new Int32Array(n), new Uint8Array(m)];
    const waiting: number[] = [];
    let count = 0;
    const reach = (j: number): void => {
      reached[j] = ++count;
      // Going on from the variables that are in use follows the structure of the solution.
      if (count > 1 && best[j] <= lower[j] && run.random() < 0.9) return;
      for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
        if (isVisited[A.rowIndex[p]] === 0) waiting.push(A.rowIndex[p]);
        isVisited[A.rowIndex[p]] = 1;
      }
    };
    reach(fractional[pick(fractional)] ?? 0);
    while (waiting.length > 0) {
      // Of two random rows the shorter is taken, as it ties its variables more closely.
      const length = (k: number): number => colStart[waiting[k] + 1] - colStart[waiting[k]];
      const [first, second] = [pick(waiting), pick(waiting)];
      const k = length(first) <= length(second) ? first : second;
      const i = waiting[k];
      waiting[k] = waiting[waiting.length - 1];
      waiting.pop();
      for (let p = colStart[i]; p < colStart[i + 1]; p++)
        if (!reached[rowIndex[p]]) reach(rowIndex[p]);
    }
    subproblem.spend(4 * model.size);
    return { target: best, rank: (j) => -(reached[j] || n + run.random()) };
  },
};

export const NEIGHBOURHOODS: readonly Neighbourhood[] = [rens, rins, mutation, connected];
