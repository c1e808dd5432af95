import { QpError } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { expectClose } from "@qp/testing";
import { expect, it } from "vitest";
import { TQ } from "./index.js";

const times = (rows, x) => rows.map((row) => row.reduce((sum, a, j) => sum + a * x[j], 0));

it("factorizes and solves through 200 updates of every kind, while others use its memory", () => {
  const n = 7;
  const random = seededRandom(2);
  const draw = (length) => Array.from({ length }, () => 10 * (random() - 0.5));
  const W = [draw(n), draw(n)];
  const fixed = new Set<number>();
  const tq = new TQ(W);
  for (let step = 0; step < 200; step++) {
    const [j, choice] = [Math.floor(n * random()), random()];
    if (choice < 0.5 && fixed.delete(j)) tq.releaseColumn(j);
    else if (choice < 0.3 && tq.nullity > 0) {
      tq.fixColumn(j);
      fixed.add(j);
    } else if (choice < 0.7 && tq.nullity > 0) tq.addRow((W[W.length] = draw(n)));
    else if (W.length > 0) {
      tq.removeRow(j % W.length);
      W.splice(j % W.length, 1);
    }
    if (step % 10 === 0) for (let k = 0; k < 8; k++) new TQ(200);

    const { Z, Y, T } = tq.factors();
    const Q = [...Z, ...Y];
    expect([tq.rows, Q.length]).toEqual([W.length, n - fixed.size]);
    Q.forEach((q, k) => {
      const unit = Q.map((_, l) => Number(l === k));
      expectClose(times(Q, q), unit, 1e-12);
      const expected = T.map((row) => row[k - Z.length] ?? 0);
      expectClose(times(W, q), expected, 1e-11);
      for (const column of fixed) expect(q[column]).toBe(0);
    });
    // The free part of g is W'y + ZZ'g, and the shortest solution of Wx = Wg has no part in Z.
    const g = draw(n).map((entry, j) => (fixed.has(j) ? 0 : entry));
    const [y, projected] = [tq.solveTransposed(g), tq.project(g)];
    const inRange = g.map((entry, j) => entry - projected[j]);
    const combined = g.map((_, j) => (fixed.has(j) ? 0 : times([W.map((row) => row[j])], y)[0]));
    expectClose(combined, inRange, 1e-9);
    expectClose(tq.solve(times(W, g)), inRange, 1e-9);
  }
});

it("takes rows of any size", () => {
  const tq = new TQ(2);
  tq.addRow([1e200, 1e200]);
  tq.addRow([1e-200, -1e-200]);
  expectClose(tq.solve([3e200, 1e-200]), [2, 1], 1e-14);
  expect(new TQ([]).solve([])).toHaveLength(0);
});

it("refuses bad input, and is unchanged by it", () => {
  const tq = new TQ([[2, 0, 0]]);
  tq.fixColumn(2);
  const attempts = [
    [() => new TQ(-1), /whole number/],
    [() => new TQ(undefined), /W must be an array of rows/],
    [() => new TQ([[1], [2]]), /Row 1 of W/],
    [() => new TQ(1e6), /above the limit/],
    [() => tq.addRow([1, 0, 5]), /depends on the rows before it/],
    [() => tq.addRow([0, 0, 0]), /is zero/],
    [() => tq.addRow([1, NaN, 0]), /row\[1\] is NaN/],
    [() => tq.removeRow(1), /i is 1/],
    [() => tq.fixColumn(0), /dependent/],
    [() => tq.fixColumn(2), /not free/],
    [() => tq.releaseColumn(1), /not fixed/],
    [() => tq.solve([1, 2]), /b has length 2/],
  ];
  for (const [attempt, message] of attempts) {
    expect(attempt).toThrow(QpError);
    expect(attempt).toThrow(message);
  }
  expectClose([...tq.solve([6]), ...tq.project([1, 1, 1])], [3, 0, 0, 0, 1, 0], 1e-15);
});
