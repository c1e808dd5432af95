import { validate } from "@qp/core/internal";
import { describe, expect, it } from "vitest";
import { presolveBy } from "./presolve-integer.js";

/** Three start times, and a binary that puts the first before the second. */
const SCHEDULE = {
  c: [1, 1, 1, 0],
  A: [
    [1, -1, 0, 20],
    [0, 1, -1, 0],
    [1, 0, -1, 0],
  ],
  rowUpper: [17, -2, -4],
  lower: [0, 0, 0, 0],
  upper: [15, 15, 15, 1],
  integer: [0, 1, 2, 3],
};

const presolved = (changes = {}, protect?: Uint8Array) =>
  presolveBy([], validate({ ...SCHEDULE, ...changes }), { feasibilityTolerance: 1e-6, protect });

describe("integers that need no branching", () => {
  it("include times that are bound by their differences, which remain integers", () => {
    const { needlessInteger, impliedInteger, problem } = presolved();
    expect([needlessInteger, impliedInteger]).toEqual([[0, 1, 2], []]);
    expect(problem.integer).toEqual([0, 1, 2, 3]);
  });

  it("are listed apart from the continuous variables of their block", () => {
    expect(presolved({ integer: [0, 2, 3] })).toMatchObject({
      needlessInteger: [0, 2],
      impliedInteger: [1],
    });
  });

  it("leave out a variable with an entry other than ±1, but not its neighbours", () => {
    expect(presolved({ A: SCHEDULE.A.with(2, [1, 0, -2, 0]) }).needlessInteger).toEqual([0, 1]);
  });

  it.each([
    ["an odd cycle", { A: SCHEDULE.A.with(2, [-1, 0, -1, 0]) }],
    ["a fractional coefficient", { A: SCHEDULE.A.with(0, [1, -1, 0, 19.5]) }],
    ["a quadratic term", { H: [0, 1, 2, 3].map((i) => [+(i === 0), 0, 0, 0]) }],
  ])("leave out a block with %s", (_, changes) => {
    expect(presolved(changes).needlessInteger).toEqual([]);
  });

  it("leave out a block with a variable of a constraint that presolve cannot see", () => {
    expect(presolved({}, Uint8Array.of(0, 1, 0, 0)).needlessInteger).toEqual([]);
  });
});
