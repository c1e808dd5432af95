import { seededRandom } from "@qp/core/internal";
import { expectClose } from "@qp/testing";
import { expect, it } from "vitest";
import { TriangularFactor } from "./index.js";
import { Workspace } from "./internal.js";

const random = seededRandom(1);
const draw = (n: number) => Float64Array.from({ length: n }, () => 2 * random() - 1);
const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, v, k) => sum + v * b[k], 0);
const gram = (columns: Float64Array[]) => columns.flatMap((a) => columns.map((b) => dot(a, b)));

function columnsOf(R: TriangularFactor): Float64Array[] {
  const length = R.size;
  return Array.from({ length }, (_, j) => Float64Array.from({ length }, (_, i) => R.entry(i, j)));
}

function grown(n: number): TriangularFactor {
  const R = new TriangularFactor();
  for (let j = 0; j < n; j++) R.appendColumn(draw(j), 4 + random());
  return R;
}

it("finds the rank of a semidefinite matrix, and factorizes that block", () => {
  const columns = Array.from({ length: 30 }, () => draw(19));
  const R = new TriangularFactor();
  const order = R.factorize(Float64Array.from(gram(columns)), 30, { tolerance: 1e-13 });
  expect(R.size).toBe(19);
  expectClose(gram(columnsOf(R)), gram([...order.slice(0, 19)].map((j) => columns[j])), 1e-12);
});

it("solves with R and R', and with a leading block", () => {
  const R = grown(41);
  const b = draw(41);
  const x = b.slice();
  R.solveTransposed(x);
  R.solve(x);
  const columns = columnsOf(R);
  const Rx = x.map((_, i) => columns.reduce((sum, column, j) => sum + column[i] * x[j], 0));
  expectClose(
    columns.map((column) => dot(column, Rx)),
    b,
    1e-12,
  );

  const head = Float64Array.of(1, 2);
  R.solve(head, 1);
  expectClose(head, [1 / R.entry(0, 0), 2], 1e-15);
});

it.each([0, 9, 22])("deletes column %i", (j) => {
  const R = grown(23);
  const rest = columnsOf(R).filter((_, k) => k !== j);
  R.deleteColumn(j);
  expectClose(gram(columnsOf(R)), gram(rest), 1e-12);
});

it.each([0, 1, 10, 23])("adds uv' where u has %i nonzeros", (count) => {
  const R = grown(23);
  const [u, v] = [draw(23).fill(0, count), draw(23)];
  const sum = columnsOf(R).map((column, j) => column.map((r, i) => r + u[i] * v[j]));
  R.addRankOne(u, v);
  expectClose(gram(columnsOf(R)), gram(sum), 1e-12);
});

it("keeps its numbers while other workspaces take its pages, and as it outgrows them", () => {
  const R = grown(50);
  const before = columnsOf(R);
  for (let k = 0; k < 300; k++) new Workspace(4000).vector(4000).fill(NaN);
  expect(columnsOf(R)).toEqual(before);
  while (R.size < 500) R.appendColumn(draw(R.size), 1);
  R.truncate(50);
  expect(columnsOf(R)).toEqual(before);
});
