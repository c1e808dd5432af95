import { describe, expect, it } from "vitest";
import { disagreement, FAMILIES } from "@qp/testing";
import { solveInteger } from "./index.js";

const CASES = 150;

describe.each(Object.keys(FAMILIES) as (keyof typeof FAMILIES)[])("on %s problems", (family) => {
  // An indefinite H is made convex only over variables whose own bounds make them binary.
  const disguises = family === "binaryQuadratic" ? [] : (["free"] as const);
  it.each(["none", "scaled", ...disguises] as const)(
    "the search agrees with enumeration (disguise: %s)",
    (disguise) => {
      const faults = Array.from({ length: CASES }, (_, seed) =>
        disagreement([family, disguise, seed], solveInteger),
      );
      expect(faults.filter((fault) => fault !== undefined)).toEqual([]);
    },
    60_000,
  );
});
