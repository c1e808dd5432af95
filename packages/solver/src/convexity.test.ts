import { expectVerified } from "@qp/testing";
import { describe, expect, test } from "vitest";
import { solve } from "./index.js";

describe("every method judges convexity alike", () => {
  // prettier-ignore
  test.each([
    ["definite", [[2, 1], [1, 2]], "convex"],
    ["singular", [[1, 1], [1, 1]], "convex"],
    ["with an empty column", [[0, 0], [0, 1]], "convex"],
    ["of rounded data", [[1, 1], [1, 1 - 1e-6]], "forgiven"],
    ["with a zero diagonal beside rounding error", [[4, 8e-9], [8e-9, 0]], "forgiven"],
    ["with a zero diagonal beside more than that", [[4, 1e-5], [1e-5, 0]], "nonconvex"],
    ["with a small concave term on its own", [[1e12, 0], [0, -1e-4]], "nonconvex"],
    ["indefinite in very different units", [[1e8, 2], [2, 1e-8]], "nonconvex"],
  ])("H %s", (_, H, verdict) => {
    for (const method of ["dense", "sparse", "interior"] as const) {
      const problem = { H, c: [1, 1], lower: [-1, -1], upper: [1, 1] };
      const { status, warnings } = solve(problem, { method });
      const forgiven = warnings.some((warning) => /taken as convex/.test(warning));
      expect(status !== "optimal" ? "nonconvex" : forgiven ? "forgiven" : "convex").toBe(verdict);
    }
  });
});

describe("an operator H", () => {
  /** Σ (0.1xⱼ + ½ diagonal(j) xⱼ²) over the unit box, and the `call.count` of each product. */
  function box(n, diagonal) {
    const counts = [];
    const multiply = (x, out, { count }) => {
      counts.push(count);
      for (let j = 0; j < n; j++) out[j] = diagonal(j) * x[j];
    };
    const [c, lower, upper] = [0.1, 0, 1].map((value) => Array(n).fill(value));
    return { problem: { H: { size: n, multiply }, c, lower, upper }, counts };
  }

  test.each([41, 600])("of size %d is not taken for convex when it is not", (n) => {
    const { problem } = box(n, (j) => (j === 7 ? -1 : 1 + (j % 5)));
    expect(solve(problem)).toMatchObject({ status: "local-optimum", unique: false });
    const concave = box(n, () => -1).problem;
    expect(solve(concave)).toMatchObject({ status: "local-optimum", unique: false });
    expect(solve({ ...concave, sense: "maximize" }).status).toBe("optimal");
  });

  test("ends indefinite if it is too large for the dense method", () => {
    expect(solve(box(20000, (j) => (j === 7 ? -1 : 1)).problem).status).toBe("indefinite");
  });

  test.each([
    [5, { search: "classic" }],
    [600, {}],
  ])("of size %d is tested in an integer search too", (n, settings) => {
    const withInteger = (diagonal) =>
      solve({ ...box(n, diagonal).problem, integer: [0] }, settings);
    expect(withInteger((j) => (j === 3 ? -1 : 1)).status).toBe("indefinite");
    const { status, warnings } = withInteger(() => 1);
    expect([status, /assumed/.test(warnings.join())]).toEqual(["optimal", n > 500]);
  });

  test("is tested in full when small, and assumed convex with a warning when large", () => {
    const [small, large] = [41, 600].map((n) => {
      const { problem, counts } = box(n, (j) => 1 + j);
      const result = solve(problem);
      expect(counts).toEqual(Array.from({ length: result.hessianProducts }, (_, k) => k + 1));
      expectVerified(problem, result);
      return result;
    });
    expect(small).toMatchObject({ method: "sparse", unique: true, warnings: [] });
    expect(large).toMatchObject({ method: "sparse", unique: false });
    expect(large.warnings).toEqual([expect.stringMatching(/^Convexity was assumed/)]);
  });

  test.each([41, 600])("of size %d can stop the solve during the test", (size) => {
    const H = { size, multiply: (_x, _out, call) => call.stop() };
    expect(solve({ H }).status).toBe("stopped");
  });

  test("is not expanded past the limit on memory", () => {
    const H = { size: 50000, multiply: (x, out) => out.fill(x.reduce((sum, one) => sum + one)) };
    const { status, message } = solve({ H }, { method: "interior" });
    expect([status, message]).toEqual([
      "numerical-error",
      expect.stringMatching(/too many to form/),
    ]);
  });

  test.each(["qp3", "qp4"] as const)(
    "returns all of F'Fx under %s, whatever hessianRows",
    (type) => {
      const multiply = (x, out) => out.fill(4 * (x[0] + x[1]));
      const rest = { c: [-1, -2], lower: [0, 0], upper: [5, 5] };
      const bounded = type === "qp3" ? { ...rest, lower: [0, 0.5] } : rest;
      for (const H of [[[2, 2]], { size: 2, multiply }]) {
        const { objective } = solve({ ...bounded, H }, { problemType: type, hessianRows: 1 });
        expect(objective).toBeCloseTo(type === "qp3" ? 0.5 : -0.5, 9);
      }
    },
  );
});
