// Presolve works around quadratic rows and cones. They are set aside, all their variables stay, and
// the linear rest is reduced. Then they are put back, the quadratic rows last among the rows.
import { RowBuilder, transpose, ValidProblem } from "@qp/core/internal";
import { QpError } from "@qp/core";
import type { PrimalDual } from "./postsolve.js";
import type { ValidPresolved } from "./presolve.js";
import { gather, placesOf, smallerNames } from "./smaller-problem.js";

/** `shrink` presolves a linear problem, and keeps the variables that are pinned. */
export function presolveAroundCones(
  original: ValidProblem,
  shrink: (linear: ValidProblem, pinned: Uint8Array) => ValidPresolved,
): ValidPresolved {
  const { n, m, quadraticRows = [], cones = [] } = original;
  const aside = Int32Array.from(quadraticRows, ({ row }) => row);
  const isAside = new Set(aside);
  const linearRows = Int32Array.from(original.rowLower.keys()).filter((i) => !isAside.has(i));
  const byRows = transpose(original.A);
  const pinned = new Uint8Array(n);
  for (const { columns } of [...quadraticRows, ...cones]) for (const j of columns) pinned[j] = 1;
  for (const i of aside) {
    for (let p = byRows.colStart[i]; p < byRows.colStart[i + 1]; p++)
      pinned[byRows.rowIndex[p]] = 1;
  }
  const inner = shrink(linearPart(original, linearRows), pinned);

  const { problem: reduced, columns } = inner;
  const place = placesOf(columns, n);
  const renumbered = <T extends { columns: readonly number[] }>(item: T): T => ({
    ...item,
    columns: item.columns.map((j) => place[j]),
  });
  const A = new RowBuilder();
  A.addRows(transpose(reduced.A), reduced.rowLower.keys());
  A.addRows({ ...byRows, rowIndex: byRows.rowIndex.map((j) => place[j]) }, aside);
  const rows = Int32Array.from([...inner.rows.map((k) => linearRows[k]), ...aside]);
  const problem = new ValidProblem({
    ...reduced,
    A: A.matrix(reduced.n),
    rowLower: Float64Array.from([...reduced.rowLower, ...gather(original.rowLower, aside)]),
    rowUpper: Float64Array.from([...reduced.rowUpper, ...gather(original.rowUpper, aside)]),
    quadraticRows: quadraticRows.map((item, k) => ({ ...renumbered(item), row: reduced.m + k })),
    cones: cones.map(renumbered),
    names: smallerNames(original.names, rows, columns),
  });

  const postsolve = (given: PrimalDual): PrimalDual => {
    const { x, columnState, coneDual, quadraticDual } = given;
    if (given.rowDual?.length !== problem.m) {
      const message = `postsolve takes a result of the smaller problem, whose rowDual has ${problem.m} entries.`;
      throw new QpError("wrong-length", message, { field: "rowDual" });
    }
    // The reductions move the duals of bounds, and must not see the cones' share.
    const columnDual = given.columnDual.slice();
    coneDual?.forEach((z, k) => cones[k].columns.forEach((j, p) => (columnDual[place[j]] -= z[p])));
    const [y, states] = [
      given.rowDual.subarray(0, reduced.m),
      given.rowState.subarray(0, reduced.m),
    ];
    const whole = inner.postsolve({ x, columnDual, columnState, rowDual: y, rowState: states });
    coneDual?.forEach((z, k) => cones[k].columns.forEach((j, p) => (whole.columnDual[j] += z[p])));
    const [rowDual, rowState] = [new Float64Array(m), new Int8Array(m)];
    linearRows.forEach(
      (i, k) => ([rowDual[i], rowState[i]] = [whole.rowDual[k], whole.rowState[k]]),
    );
    for (let k = reduced.m; k < problem.m; k++) {
      [rowDual[rows[k]], rowState[rows[k]]] = [given.rowDual[k], given.rowState[k]];
    }
    return {
      ...whole,
      rowDual,
      rowState,
      ...(coneDual && { coneDual }),
      ...(quadraticDual && { quadraticDual }),
    };
  };
  return { problem, columns, rows, postsolve };
}

function linearPart(original: ValidProblem, rows: Int32Array): ValidProblem {
  const A = new RowBuilder();
  A.addRows(transpose(original.A), rows);
  return new ValidProblem({
    ...original,
    A: A.matrix(original.n),
    rowLower: gather(original.rowLower, rows),
    rowUpper: gather(original.rowUpper, rows),
    quadraticRows: undefined,
    cones: undefined,
    names: {},
  });
}
