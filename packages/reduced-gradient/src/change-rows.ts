// Adds and deletes rows. The new engine keeps the scales, the point, the basis and the edge weights.
import { QpError } from "@qp/core";
import { allocateMatrix, transpose, ValidProblem } from "@qp/core/internal";
import type { RowBlock, SparseMatrix, SparseSettings } from "@qp/core";
import { Engine } from "./engine.js";
import { asScale, normalizeRows } from "./scaling.js";
import { readStates } from "./states.js";

export const NO_ROWS: RowBlock = {
  transposed: allocateMatrix(0, 0, 0),
  lower: new Float64Array(0),
  upper: new Float64Array(0),
};

/** The rows that are left when these are deleted. */
export function keptRows(m: number, deleted: readonly number[] = []): Int32Array {
  const isDeleted = new Uint8Array(m);
  for (let index = 0; index < deleted.length; index++) {
    const i = deleted[index];
    if (!(Number.isInteger(i) && i >= 0 && i < m)) {
      const message = `rows[${index}] must be one of the ${m} rows, counted from 0, but is ${i}.`;
      throw new QpError("out-of-range", message, { field: "rows", index });
    }
    isDeleted[i] = 1;
  }
  return Int32Array.from(isDeleted.keys()).filter((i) => isDeleted[i] === 0);
}

/** The problem with the kept rows, and then the added ones. */
export function withRows(problem: ValidProblem, kept: Int32Array, added: RowBlock): ValidProblem {
  const { rows: names, ...otherNames } = problem.names;
  const newNames = Array.from(added.lower, (_, i) => `added${kept.length + i}`);
  return new ValidProblem({
    ...problem,
    A: transpose(joinColumns(transpose(problem.A), kept, added.transposed)),
    rowLower: join(problem.rowLower, kept, added.lower),
    rowUpper: join(problem.rowUpper, kept, added.upper),
    names: names
      ? { ...otherNames, rows: [...Array.from(kept, (i) => names[i]), ...newNames] }
      : otherNames,
  });
}

/** An engine for `problem`, which `withRows` made, that goes on from where `old` stands. */
export function continueWithRows(
  old: Engine,
  problem: ValidProblem,
  kept: Int32Array,
  settings: SparseSettings,
): Engine {
  const { form, basis, point, progress, parameters } = old.tableau;
  const { n, m } = problem;
  const rowScale = new Float64Array(m).fill(1);
  if (parameters.scaleOption > 0) normalizeRows(problem.A, form.scales.columnScale, rowScale);
  for (let i = 0; i < m; i++) {
    rowScale[i] = i < kept.length ? form.scales.rowScale[kept[i]] : asScale(rowScale[i]);
  }
  const scales = { ...form.scales, rowScale };
  const engine = new Engine(problem, settings, progress, { scales, factor: basis.factor });
  if (engine.quadratic && old.quadratic) {
    engine.quadratic.objective.hessian = old.quadratic.objective.hessian;
  }

  const carry = (from: Float64Array, to: Float64Array): void => {
    to.set(from.subarray(0, n));
    kept.forEach((i, newRow) => (to[n + newRow] = from[n + i]));
  };
  carry(point.x, engine.tableau.point.x);
  carry(old.dual.pricing.weight, engine.dual.pricing.weight);
  const { columnState, rowState } = readStates(old.tableau);
  engine.restore({ columnState, rowState: Int8Array.from(kept, (i) => rowState[i]) });
  return engine;
}

function join(values: Float64Array, kept: Int32Array, added: Float64Array): Float64Array {
  const joined = new Float64Array(kept.length + added.length);
  kept.forEach((i, k) => (joined[k] = values[i]));
  joined.set(added, kept.length);
  return joined;
}

/** The kept columns of A, and then all of B's. */
function joinColumns(A: SparseMatrix, kept: Int32Array, B: SparseMatrix): SparseMatrix {
  const cols = kept.length + B.cols;
  const joined = allocateMatrix(A.rows, cols, A.colStart[A.cols] + B.colStart[B.cols]);
  const { colStart, rowIndex, values } = joined;
  let q = 0;
  for (let k = 0; k < cols; k++) {
    const [from, j] = k < kept.length ? [A, kept[k]] : [B, k - kept.length];
    for (let p = from.colStart[j]; p < from.colStart[j + 1]; p++) {
      if (from.values[p] === 0) continue;
      rowIndex[q] = from.rowIndex[p];
      values[q++] = from.values[p];
    }
    colStart[k + 1] = q;
  }
  return joined;
}
