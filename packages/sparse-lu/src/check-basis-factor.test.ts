import { describe, expect, it } from "vitest";
import { checkBasisFactor, SparseLU } from "./index.js";

/** A `SparseLU` with some of its methods replaced. */
const spoiled = (spoil) => () => {
  const lu = new SparseLU();
  return {
    factorize: (B) => lu.factorize(B),
    solve: (v, entering) => lu.solve(v, entering),
    solveTransposed: (v) => lu.solveTransposed(v),
    replaceColumn: (position, column) => lu.replaceColumn(position, column),
    ...spoil(lu),
  };
};

describe("checkBasisFactor", () => {
  it("passes SparseLU, and a factor that refuses every update", () => {
    expect(checkBasisFactor(() => new SparseLU())).toEqual([]);
    expect(checkBasisFactor(spoiled(() => ({ replaceColumn: () => false })))).toEqual([]);
  });

  it.each([
    [(lu) => ({ solveTransposed: (v) => lu.solve(v) }), /solveTransposed left a relative residual/],
    [(lu) => ({ solve: (v) => (lu.solve(v), (v.count = 0)) }), /solve must list each nonzero/],
    [() => ({ replaceColumn: () => true }), /^While columns were replaced/],
    [(lu) => ({ factorize: (B) => lu.factorize(B).slice(1) }), /reported 1 dependent/],
  ])("names a fault: %#", (spoil, message) => {
    expect(checkBasisFactor(spoiled(spoil))[0]).toMatch(message);
  });
});
