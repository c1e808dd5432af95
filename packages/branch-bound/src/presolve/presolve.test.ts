import type { Problem } from "@qp/core";
import { validate } from "@qp/core/internal";
import { expect, it } from "vitest";
import { commonDivisor } from "../divisor.js";
import { Domain, lowerOf } from "../domain.js";
import { Model } from "../model.js";
import { RowList } from "../row-list.js";
import { runOf } from "../trials/run-of.js";
import { tightenCoefficients } from "./coefficients.js";
import { probe } from "./probing.js";

const domainOf = (problem: Problem): Domain => new Domain(new Model(validate(problem)), 1e-6);
const binaries = { lower: [0, 0, 0], upper: [1, 1, 1], integer: [0, 1, 2] };

it("finds the divisor of fractions, and none of numbers that only come close", () => {
  expect(commonDivisor([6, -9, 0])).toBe(3);
  expect(commonDivisor([0.3, 0.75, 1.2])).toBeCloseTo(0.15, 15);
  expect(commonDivisor([1, 1 + 1e-9])).toBe(0);
  expect(commonDivisor([1, 1e-12])).toBe(0);
});

it("propagates along a chain of rows, and undoes it", () => {
  const A = [
    [1, 1, 0],
    [0, -1, -1],
  ];
  const domain = domainOf({ ...binaries, A, rowUpper: [1, -1] });
  expect(domain.impose(lowerOf(0), 1)).toBe(true);
  expect([...domain.lower, ...domain.upper]).toEqual([1, 0, 1, 1, 0, 1]);
  domain.undo(0);
  expect([...domain.lower, ...domain.upper]).toEqual([0, 0, 0, 1, 1, 1]);
});

it("brings a big M down to the bound of its variable", () => {
  const problem = { A: [[1, -1e8]], rowUpper: [0], lower: [0, 0], upper: [7, 1], integer: [1] };
  const list = new RowList(2);
  expect(tightenCoefficients(domainOf(problem), list)).toBe(1);
  expect([...list.parts().A.values, ...list.parts().rowUpper]).toEqual([1, -7, 0]);
});

it("fixes by probing a variable that no single row fixes", () => {
  const A = [
    [1, -1, 0],
    [1, 0, -1],
    [0, 1, 1],
  ];
  const domain = domainOf({ ...binaries, A, rowUpper: [0, 0, 1] });
  expect(domain.propagate() && domain.upper[0]).toBe(1);
  expect(probe(domain, new RowList(3), runOf(domain.model))).toBe(true);
  expect(domain.upper[0]).toBe(0);
});

it("makes no coefficient out of a rounding error", () => {
  const problem = { A: [[-1, -3]], rowUpper: [0], lower: [-3e-13, 0], upper: [3, 1], integer: [1] };
  expect(tightenCoefficients(domainOf(problem), new RowList(2))).toBe(0);
});
