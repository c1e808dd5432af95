import { solve } from "@qp/solver";
import { checkBasisFactor } from "@qp/sparse-lu";
import { expectClose, expectVerified, integerExample, sparseExample } from "@qp/testing";
import { describe, expect, it, vi } from "vitest";
import { DenseLU } from "./custom-lu.js";

describe("the dense LU of the example", () => {
  it("conforms", () => {
    expect(checkBasisFactor(() => new DenseLU())).toEqual([]);
  });

  it.each([
    ["an LP", { ...sparseExample.problem, H: undefined }],
    ["a QP", sparseExample.problem],
    ["an integer QP", integerExample.problem],
  ])("does the work of solving %s", (_, problem) => {
    const methods = ["factorize", "solve", "solveTransposed", "replaceColumn"];
    const spies = methods.map((method) => vi.spyOn(DenseLU.prototype, method));
    const result = solve(problem, { basisFactor: () => new DenseLU() });
    const [factorizations, solves, transposedSolves, replacements] = spies.map(
      (spy) => spy.mock.calls.length,
    );
    vi.restoreAllMocks();

    expectVerified(problem, result);
    expectClose([result.objective], [solve(problem).objective], 1e-9);
    expect(result.method).toBe("sparse");
    expect(replacements).toBeGreaterThan(0);
    expect(Math.min(factorizations, solves, transposedSolves)).toBeGreaterThanOrEqual(replacements);
  });
});
