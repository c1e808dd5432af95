import { describe, expect, it } from "vitest";
import { CompensatedSum } from "./compensated.js";
import { seededRandom } from "./random.js";
import { SafeBound } from "./safe-bound.js";
import { validate } from "./validate/validate.js";

const vector = (...entries: number[]): Float64Array => Float64Array.from(entries);

describe("CompensatedSum", () => {
  it("keeps what plain arithmetic rounds away", () => {
    const sum = new CompensatedSum();
    expect(sum.reset(1e20).add(1).add(-1e20).value).toBe(1);
    expect(
      sum
        .reset()
        .addProduct(2 ** 40 + 1, 2 ** 40 - 1)
        .minus(2 ** 80),
    ).toBe(-1);
    expect(sum.reset(1).addProduct(2, Infinity).value).toBe(Infinity);
    expect(sum.reset(1).minus(Infinity)).toBe(-Infinity);
  });
});

describe("SafeBound", () => {
  // The optimum is 2.8 at (1.6, 1.2), with duals (0.4, 0.2).
  const data = {
    c: [1, 1],
    A: [
      [1, 2],
      [3, 1],
    ],
    rowLower: [4, 6],
    lower: [0, 0],
  };
  const x = vector(1.6, 1.2);

  it("reaches the optimum with its duals, and never passes it with others", () => {
    const problem = validate({ ...data, upper: [10, 10] });
    const safe = new SafeBound();
    expect(safe.lowerBound(problem, problem, vector(0.4, 0.2), x)).toBeCloseTo(2.8, 12);
    const random = seededRandom(1);
    for (let trial = 0; trial < 200; trial++) {
      const size = 10 ** (-16 * random());
      const y = vector(0.4 + size * (random() - 0.5), 0.2 + size * (random() - 0.5));
      const bound = safe.lowerBound(problem, problem, y, x);
      expect(bound).toBeLessThanOrEqual(2.8);
      expect(bound).toBeGreaterThan(2.8 - 100 * size - 1e-13);
    }
  });

  it("lets only a reduced cost that cancels lack its bound", () => {
    const problem = validate(data);
    const safe = new SafeBound();
    expect(safe.lowerBound(problem, problem, vector(0.4 + 1e-16, 0.2), x)).toBeCloseTo(2.8, 10);
    expect(safe.lowerBound(problem, problem, vector(0.4 + 1e-7, 0.2), x)).toBe(-Infinity);
  });

  it("drops noise, and a dual of the wrong sign that a big M would magnify", () => {
    const problem = validate({
      c: [1, -1, 0],
      A: [
        [1, 0, 0],
        [0, -1e12, 1],
        [0, 0, 1],
      ],
      rowLower: [1, -Infinity, 0],
      rowUpper: [Infinity, 0, Infinity],
      lower: [0, 0, 0],
      upper: [5, 1, Infinity],
    });
    const safe = new SafeBound();
    const bound = safe.lowerBound(problem, problem, vector(1, 1e-12, 1e-17), vector(1, 0, 0));
    expect(bound).toBeCloseTo(0, 12);
    expect(safe.reducedCost[1]).toBeCloseTo(-1, 12);
  });

  it("proves a contradiction of 1 between sides of 1e15, and no false one", () => {
    const proves = (side: number): boolean =>
      new SafeBound().provesInfeasible(
        validate({
          c: [0, 0],
          A: [
            [1, 1],
            [3, 3],
          ],
          rowLower: [1e15, -Infinity],
          rowUpper: [Infinity, side],
        }),
        vector(3, -1),
        vector(1e15, 0),
      );
    expect(proves(3e15 - 1)).toBe(true);
    expect(proves(3e15)).toBe(false);
  });

  it("bounds a convex quadratic through its tangent", () => {
    // ½x² − x over x ≥ 2 is least at 2, where it is 0.
    const set = validate({ c: [-1], A: [[1]], rowLower: [2] });
    const boundAt = (at: number): number => {
      const tangent = { c: vector(at - 1), offset: -(at * at) / 2, terms: vector(at + 1) };
      return new SafeBound().lowerBound(set, tangent, vector(at - 1), vector(at));
    };
    expect(boundAt(2)).toBeCloseTo(0, 12);
    expect(boundAt(3)).toBeCloseTo(-0.5, 10);
  });
});
