import { QpError } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { expectClose } from "@qp/testing";
import { expect, it } from "vitest";
import { Cholesky } from "./index.js";

// prettier-ignore
const SMALL = [[2, 2], [2, 4]];

it.each([[SMALL], [{ rows: 2, cols: 2, data: [2, 0, 2, 4] }]])(
  "solves in the caller's order, where pivoting would swap the columns",
  (H) => expectClose(new Cholesky(H).solve([6, 10]), [1, 2], 1e-14),
);

it("equals a fresh factorization after each of 300 updates of every kind", () => {
  const random = seededRandom(5);
  const draw = (n) => Array.from({ length: n }, () => random() - 0.5);
  const cholesky = new Cholesky();
  let H = [];
  for (let step = 0; step < 300; step++) {
    const [n, choice] = [H.length, random()];
    const v = draw(n);
    if (choice < 0.35 || n === 0) {
      const column = [...v, 30];
      cholesky.append(column);
      H = [...H.map((row, i) => [...row, v[i]]), column];
    } else if (choice < 0.6) {
      const j = Math.floor(n * random());
      cholesky.remove(j);
      H = H.toSpliced(j, 1).map((row) => row.toSpliced(j, 1));
    } else {
      const sign = choice < 0.8 ? 1 : -1;
      cholesky[sign > 0 ? "update" : "downdate"](v);
      H = H.map((row, i) => row.map((entry, j) => entry + sign * v[i] * v[j]));
    }
    const x = draw(H.length);
    const b = H.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));
    expectClose(cholesky.solve(b), x, 1e-12);
    const [updated, fresh] = [cholesky, new Cholesky(H)].map((one) =>
      one.factor().flatMap((row) => [...row]),
    );
    expectClose(updated, fresh, 1e-12);
  }
  expect(cholesky.size).toBeGreaterThan(16);
});

it("refuses bad input, and is unchanged by it", () => {
  const cholesky = new Cholesky(SMALL);
  // prettier-ignore
  const attempts = [
    [() => new Cholesky([[1, 2], [2, 1]]), /not positive definite: pivot 1/],
    [() => new Cholesky([[0.1, 0.3], [0.3, 0.9]]), /not positive definite/],
    [() => new Cholesky([[-1]]), /not positive definite/],
    [() => new Cholesky([[1, 2], [3, 9]]), /not symmetric/],
    [() => new Cholesky([[1, 2]]), /must be square/],
    [() => new Cholesky([[NaN]]), /H\[0\]\[0\] is NaN/],
    [() => cholesky.solve([1]), /b has length 1/],
    [() => cholesky.solve(undefined), /b must be an array/],
    [() => cholesky.update([1, Infinity]), /v\[1\] is Infinity/],
    [() => cholesky.update([1e200, 0]), /overflows/],
    [() => cholesky.downdate([1, 0]), /not positive definite/],
    [() => cholesky.append([2, 2, 2]), /pivot 2/],
    [() => cholesky.remove(2), /j is 2/],
  ];
  for (const [attempt, message] of attempts) {
    expect(attempt).toThrow(QpError);
    expect(attempt).toThrow(message);
  }
  expectClose(cholesky.solve([6, 10]), [1, 2], 1e-14);
});
