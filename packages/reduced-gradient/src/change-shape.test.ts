import { QpError } from "@qp/core";
import { seededRandom, transpose, validate } from "@qp/core/internal";
import { SparseLU } from "@qp/sparse-lu";
import { expectClose, expectVerified, plantedProblem } from "@qp/testing";
import { describe, expect, test } from "vitest";
import { solveSparse, SparseSolver } from "./index.js";
import { sparseRelaxation } from "./internal.js";

/** The built-in LU behind the four methods that a custom one must have. */
function plainFactor() {
  const lu = new SparseLU();
  let order = 0;
  const sized = (v) => (expect([v.values.length, v.index.length]).toEqual([order, order]), v);
  return {
    factorize: (B) => ((order = B.rows), lu.factorize(B)),
    solve: (v) => lu.solve(sized(v)),
    solveTransposed: (v) => lu.solveTransposed(sized(v)),
    replaceColumn: (position, column) => lu.replaceColumn(position, column),
  };
}

/** A problem in plain arrays, changed at random. The planted x stays feasible while it can. */
class Model {
  constructor(seed, rank, n) {
    const { problem, x } = plantedProblem(seed, { n, m: Math.round(0.7 * n), rank, density: 0.4 });
    Object.assign(this, structuredClone(problem), { x, random: seededRandom(seed) });
  }

  get problem() {
    const { c, H, A, lower, upper, rowLower, rowUpper } = this;
    const matrix = { rows: A.length, cols: c.length, data: A.flat() };
    return { c, H: H?.length ? H : undefined, A: matrix, lower, upper, rowLower, rowUpper };
  }

  draw(length) {
    return Array.from({ length }, () => (this.random() < 0.4 ? 4 * this.random() - 2 : 0));
  }

  some(count) {
    return [...Array(count).keys()].filter(() => this.random() < 2 / Math.max(12, count)).reverse();
  }

  addRows() {
    const A = Array.from({ length: 1 + Math.floor(3 * this.random()) }, () =>
      this.draw(this.c.length),
    );
    const at = A.map((row) => row.reduce((sum, a, j) => sum + a * this.x[j], 0));
    const rowLower = at.map((value) => value - 0.2 * this.random());
    const rowUpper = rowLower.map((low) => [low, low + 1, Infinity][Math.floor(3 * this.random())]);
    for (const [field, added] of Object.entries({ A, rowLower, rowUpper }))
      this[field].push(...added);
    return { A: { rows: A.length, cols: this.c.length, data: A.flat() }, rowLower, rowUpper };
  }

  deleteRows() {
    const rows = this.some(this.A.length);
    for (const i of rows)
      for (const list of [this.A, this.rowLower, this.rowUpper]) list.splice(i, 1);
    return rows;
  }

  addColumns() {
    const cols = 1 + Math.floor(3 * this.random());
    const A = this.A.map(() => this.draw(cols));
    const [c, lower] = [this.draw(cols), this.draw(cols).map((v) => -Math.abs(v))];
    const upper = lower.map((low) => low + Math.floor(4 * this.random()));
    A.forEach((row, i) => this.A[i].push(...row));
    for (const [field, added] of Object.entries({ c, lower, upper, x: lower }))
      this[field].push(...added);
    return { A: { rows: A.length, cols, data: A.flat() }, c, lower, upper };
  }

  deleteColumns() {
    const columns = this.some(this.c.length - 1);
    const lists = [
      this.c,
      this.lower,
      this.upper,
      this.x,
      ...this.A,
      ...(this.H ?? []),
      this.H ?? [],
    ];
    for (const j of columns) for (const list of lists) list.splice(j, 1);
    return columns;
  }
}

describe.each([
  { rank: 0 },
  { rank: 0, algorithm: "primal" },
  { rank: 0, basisFactor: plainFactor },
  { rank: 3 },
  { rank: 14 },
  // Large enough to lie in an arena.
  { rank: 0, n: 136, seeds: 1 },
  { rank: 4, n: 64, seeds: 1 },
])("with %o", ({ rank, n = 14, seeds = 8, ...settings }) => {
  test("after any rows and columns have come and gone, a solver agrees with a fresh one", () => {
    const seen = new Set();
    for (let seed = 1; seed <= seeds; seed++) {
      const model = new Model(seed, rank, n);
      const solver = new SparseSolver(model.problem, settings);
      for (let step = 0; step < 24; step++) {
        const change = ["addRows", "deleteRows", "addColumns", "deleteColumns"][
          Math.floor(4 * model.random())
        ];
        solver[change](model[change]());
        if (model.random() < 0.3) continue;
        const [result, fresh] = [solver.solve(), solveSparse(model.problem)];
        expectVerified(model.problem, result, fresh.status);
        if (fresh.status === "optimal") expectClose([result.objective], [fresh.objective], 1e-7);
        seen.add(result.status);
      }
    }
    expect(seen).toContain("optimal");
  });

  test("a relaxation's saved bases outlive any changes of its rows", () => {
    for (let seed = 1; seed <= seeds; seed++) {
      const model = new Model(seed, rank, n);
      const { random, x } = model;
      const relaxation = sparseRelaxation(validate({ ...model.problem, integer: [0] }), settings);
      const saved = [relaxation.save()];
      for (let step = 0; step < 40; step++) {
        if (random() < 0.2) {
          const { A, rowLower, rowUpper } = validate(model.addRows());
          relaxation.cuts.addRows({ transposed: transpose(A), lower: rowLower, upper: rowUpper });
        }
        if (random() < 0.3) relaxation.cuts.deleteRows(model.deleteRows());
        for (const j of model.some(n)) {
          [model.lower[j], model.upper[j]] = random() < 0.3 ? [x[j], x[j]] : [x[j] - 1, x[j] + 1];
          relaxation.setBounds(j, model.lower[j], model.upper[j]);
        }
        if (random() < 0.6)
          relaxation.restore(saved.at(-1 - Math.floor(random() ** 4 * saved.length)));
        const { status, bound, rowDual } = relaxation.solve({ cutoff: Infinity });
        const fresh = solveSparse(model.problem);
        expect([status, rowDual.length]).toEqual([fresh.status, model.A.length]);
        if (status === "optimal") expectClose([bound], [fresh.objective], 1e-7);
        if (random() < 0.5) saved.push(relaxation.save());
      }
    }
  });
});

test("a change of shape costs one factorization at most, and keeps an optimum that it leaves alone", () => {
  const { problem } = plantedProblem(3, { n: 40, m: 25, rank: 0, density: 0.3 });
  let factorizations = 0;
  const onEvent = ({ type, iteration }) =>
    (factorizations += +(type === "factorization" && iteration === 0));
  const solver = new SparseSolver(problem, { onEvent });
  const { rowDual, columnState } = solver.solve();
  const after = (change, expected = 1) => {
    factorizations = 0;
    change();
    const { iterations } = solver.solve();
    expect(factorizations).toBe(expected);
    return iterations;
  };
  expect(after(() => solver.addRows({ A: [problem.c], rowLower: [-1e6] }))).toBe(0);
  expect(after(() => solver.deleteRows([25]))).toBe(0);
  const dear = { A: problem.A.map(() => [1]), c: [1e6], lower: [0] };
  expect(after(() => solver.addColumns(dear), 0)).toBe(0);
  expect(after(() => solver.deleteColumns([40]))).toBe(0);
  after(() => solver.deleteRows([rowDual.findIndex((y) => y !== 0)]));
  after(() => solver.deleteColumns([columnState.indexOf(0)]));
});

test.each(["matrix", "factor", "operator"])("a deleted column leaves an H given as %s", (form) => {
  const H = {
    matrix: [
      [1, 1, 0],
      [1, 2, 0],
      [0, 0, 4],
    ],
    factor: {
      factor: [
        [1, 1, 0],
        [0, 1, 0],
        [0, 0, 2],
      ],
    },
    operator: { size: 3, multiply: (x, out) => out.set([x[0] + x[1], x[0] + 2 * x[1], 4 * x[2]]) },
  }[form];
  const solver = new SparseSolver({ H, c: [-1, -4, -4, 1], lower: [-9, -9, -9, 5] });
  expectClose(solver.solve().x, [-2, 3, 1, 5], 1e-9);
  solver.deleteColumns([0]);
  expectClose(solver.solve().x, [2, 1, 5], 1e-9);
  solver.addColumns({ c: [-1], upper: [7] });
  solver.deleteColumns([1, 0, 1]);
  expectClose(solver.solve().x, [5, 7], 1e-9);
  solver.deleteColumns([0, 1]);
  expect(solver.solve()).toMatchObject({ status: "optimal", objective: 0 });
});

test("bad columns are refused, and change nothing", () => {
  const solver = new SparseSolver({ c: [1], A: [[1], [2]], rowLower: [1, 1] });
  expect(() => solver.addColumns({ A: [[1]] })).toThrow(/each of the 2 rows/);
  expect(() => solver.addColumns({ A: [[1], [1]], c: [1, 2] })).toThrow(QpError);
  expect(() => solver.addColumns({ c: [1], H: [[1]] })).toThrow(/cannot take "H"/);
  expect(() => solver.addColumns(undefined)).toThrow(QpError);
  expect(() => solver.deleteColumns([0, 1])).toThrow(/columns\[1\] must be one of the 1 columns/);
  expect(() => solver.deleteColumns(0)).toThrow(/array of indices/);
  expectClose(solver.solve().x, [1], 0);
});
