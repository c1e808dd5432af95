// Recognizes a model whose squares fall into allocations once its other variables are fixed, as those of
// facility location do. Each variable of H must be continuous, coupled with no other, and in at most one row
// apart from those that tie it to its switch.
import type { SparseMatrix } from "@qp/core";
import { NONE } from "@qp/propagation/internal";
import type { SearchModel } from "../search-model.js";
import { rowsOf, type Row } from "../separators/row.js";
import { Allocation, type Amount } from "./allocation.js";

export interface Decomposition {
  /** The model's index of each variable of the master. */
  columns: number[];
  /** The master's index of each variable of the model; NONE for an amount. */
  place: Int32Array;
  /** The rows without amounts, in the master's indices. */
  rows: Row[];
  allocations: Allocation[];
}

/** Undefined if the model is not of that form. */
export function decompose(model: SearchModel, H: SparseMatrix): Decomposition | undefined {
  const columns: number[] = [];
  const place = new Int32Array(model.problem.n).fill(NONE);
  for (let j = 0; j < place.length; j++) {
    const entries = j < H.cols ? H.colStart[j + 1] - H.colStart[j] : 0;
    if (entries === 0) place[j] = columns.push(j) - 1;
    else if (entries > 1 || model.isInteger[j] || !(H.values[H.colStart[j]] > 0)) return undefined;
  }
  const rows = rowsOf(model);
  // The amounts that share no row go into a last one, which is empty and free.
  const free = {
    index: new Int32Array(0),
    values: new Float64Array(0),
    lower: -Infinity,
    upper: Infinity,
  };
  const shares = [...rows, free].map((): Amount[] => []);
  for (let j = 0; j < place.length; j++) {
    if (place[j] !== NONE) continue;
    const found = readAmount(model, rows, j);
    if (found === undefined) return undefined;
    const { row, on, ...range } = found;
    const [q, c] = [H.values[H.colStart[j]] / 2, model.problem.c[j]];
    shares[row === NONE ? rows.length : row].push({
      column: j,
      on: on === NONE ? NONE : place[on],
      q,
      c,
      ...range,
    });
  }
  const inMaster = ({ index, values, lower, upper }: Row): Row => ({
    index: index.map((j) => place[j]).filter((k) => k !== NONE),
    values: values.filter((_, p) => place[index[p]] !== NONE),
    lower,
    upper,
  });
  return {
    columns,
    place,
    rows: rows.filter(({ index }) => index.every((j) => place[j] !== NONE)).map(inMaster),
    allocations: shares.flatMap((amounts, i) =>
      amounts.length > 0 ? [new Allocation(amounts, inMaster(rows[i] ?? free))] : [],
    ),
  };
}

/** The row that xⱼ shares with others, its entry there, its switch in the model, and its range when on. */
function readAmount(
  { problem: { A, lower, upper }, isInteger }: SearchModel,
  rows: readonly Row[],
  j: number,
): (Pick<Amount, "on" | "a" | "low" | "high"> & { row: number }) | undefined {
  let [row, a, on] = [NONE, 0, NONE];
  // The range of xⱼ at each value of its switch.
  const [low, high] = [
    [lower[j], lower[j]],
    [upper[j], upper[j]],
  ];
  for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++) {
    const link = rows[A.rowIndex[p]];
    const other = link.index[0] === j ? 1 : 0;
    const k = link.index[other];
    const isLink = link.index.length === 2 && isInteger[k] && lower[k] === 0 && upper[k] === 1;
    if (isLink && (on === NONE || on === k)) {
      on = k;
      for (const z of [0, 1]) {
        const ends = [link.lower, link.upper].map(
          (s) => (s - z * link.values[other]) / A.values[p],
        );
        low[z] = Math.max(low[z], Math.min(...ends));
        high[z] = Math.min(high[z], Math.max(...ends));
      }
    } else if (row === NONE) [row, a] = [A.rowIndex[p], A.values[p]];
    else return undefined;
  }
  const isSwitched = on === NONE || (low[0] === 0 && high[0] === 0);
  const hasRange = low[1] <= high[1] && Number.isFinite(high[1] - low[1]);
  return (row === NONE || a !== 0) && isSwitched && hasRange
    ? { row, a, on, low: low[1], high: high[1] }
    : undefined;
}
