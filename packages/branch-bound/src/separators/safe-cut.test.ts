import { expect, it } from "vitest";
import { SparseSum } from "./row.js";
import { safeCut } from "./safe-cut.js";
import type { Vertex } from "./vertex.js";

function cutOf(coefficients: number[], side: number, isWhole: number[], most = 9) {
  const sum = new SparseSum(coefficients.length);
  coefficients.forEach((a, j) => sum.add(j, a));
  const vertex = { lower: isWhole.map(() => 0), upper: isWhole.map(() => most), isWhole };
  const cut = safeCut(sum, side, side, vertex as unknown as Vertex, Infinity);
  return [...cut.values, cut.upper];
}

it("scales a cut among integers to whole numbers, and rounds its side down", () => {
  expect(cutOf([2 / 3, 1 + 1e-12, -1 / 3], 2.5, [1, 1, 1])).toEqual([2, 3, -1, 7]);
  expect(cutOf([2 / 3, 1 - 1e-12], 3 - 3e-12, [1, 1])).toEqual([2, 3, 9]);
});

it("leaves the fractions of a cut with a continuous variable, or with an integer that is free to grow", () => {
  expect(cutOf([0.5, 1], 2.25, [1, 0]).slice(0, 2)).toEqual([0.5, 1]);
  expect(cutOf([0.5 - 1e-12, -1], 2.25, [1, 1], Infinity).slice(0, 2)).toEqual([0.5 - 1e-12, -1]);
});
