import { describe, expect, it } from "vitest";
import { disagreement } from "./trials/disagreement.js";
import { FAMILIES } from "./trials/random-problems.js";
import { solveShared } from "./trials/solve-shared.js";

const CASES = 150;

describe.each(Object.keys(FAMILIES) as (keyof typeof FAMILIES)[])("on %s problems", (family) => {
  // An indefinite H is made convex only over variables whose own bounds make them binary.
  const disguises = family === "binaryQuadratic" ? [] : (["free"] as const);
  it.each(["none", "scaled", ...disguises] as const)(
    "the search agrees with enumeration (disguise: %s)",
    (disguise) => {
      const faults = Array.from({ length: CASES }, (_, seed) =>
        disagreement([family, disguise, seed]),
      );
      expect(faults.filter((fault) => fault !== undefined)).toEqual([]);
    },
    60_000,
  );

  it("so does a shared search whose borrowers are often stopped", () => {
    const shared = (problem, settings) => solveShared(problem, settings, { stops: 0.05 }).result;
    const faults = Array.from({ length: CASES }, (_, seed) =>
      disagreement([family, seed % 2 ? "none" : "scaled", seed], shared),
    );
    expect(faults.filter((fault) => fault !== undefined)).toEqual([]);
  });
});
