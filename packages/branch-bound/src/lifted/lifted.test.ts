import type { IntegerSettings, Problem } from "@qp/core";
import { validate } from "@qp/core/internal";
import {
  Dice,
  expectVerified,
  minimumOverFaces,
  objectiveAt,
  optimumByEnumeration,
} from "@qp/testing";
import type { BoundedQp } from "@qp/testing";
import { describe, expect, it, vi } from "vitest";
import { PausableSearch, solveInteger, SubtreeSearch } from "../internal.js";
import { Job } from "../job.js";
import type { Run } from "../run.js";
import { SearchModel } from "../search-model.js";
import { withConcaveDirections } from "./concave-directions.js";
import { liftedRelaxation } from "./formulation.js";
import type { LiftedRelaxation } from "./lifted-relaxation.js";
import { Simplex } from "./simplex-conditions.js";

const CASES = 40;
const GLOBAL = { global: true };

const list = <T>(length: number, entry: (k: number) => T): T[] =>
  Array.from({ length }, (_, k) => entry(k));

function symmetric(n: number, entry: () => number): number[][] {
  const half = list(n, () => list(n, entry));
  return list(n, (i) => list(n, (j) => half[Math.min(i, j)][Math.max(i, j)]));
}

/** Its rows pass through or near a point of the box, which need not be integral. */
function indefinite(dice: Dice, m: number, integers: number): BoundedQp {
  const n = dice.whole(2, 5);
  const lower = list(n, () => dice.whole(-3, 1));
  const upper = lower.map((low) => low + dice.pick([1, 1, 2, 5]));
  const inside = lower.map((low, j) => low + (dice.whole(0, 4) * (upper[j] - low)) / 4);
  const A = list(m, () => list(n, () => (dice.chance(0.7) ? dice.whole(-4, 4) : 0)));
  const at = A.map((row) => row.reduce((sum, a, j) => sum + a * inside[j], 0));
  return {
    H: symmetric(n, () => (dice.chance(0.7) ? dice.whole(-9, 9) : 0)),
    c: list(n, () => dice.whole(-9, 9)),
    A,
    rowLower: at.map((value) => value - dice.pick([0, 1, Infinity])),
    rowUpper: at.map((value) => value + dice.pick([0, 0, 2])),
    lower,
    upper,
    integer: list(Math.min(integers, n), (j) => j),
  };
}

function expectOptimum(
  problem: Problem,
  settings: IntegerSettings,
  optimum: number,
  seed: number,
): void {
  const result = solveInteger(problem, { presolve: true, ...settings });
  const label = `seed ${seed}`;
  expect(result.status, label).toBe(optimum === Infinity ? "infeasible" : "optimal");
  if (optimum === Infinity) return;
  expect(Math.abs(result.objective - optimum), label).toBeLessThan(1e-6 * Math.abs(optimum) + 1e-8);
  expect(result.bound, label).toBeLessThan(optimum + 1e-8);
  expectVerified(problem, result);
}

describe("global: true", () => {
  // Without heuristics, a cut that is wrong is not hidden by a solution found before it.
  it.each([
    ["a box", 0, 0],
    ["rows", 2, 0],
    ["rows and some integers", 2, 2],
    ["integers alone", 1, 5],
  ])(
    "agrees with the enumeration of faces on %s",
    (_, m, integers) => {
      for (let seed = 1; seed <= CASES; seed++) {
        const problem = indefinite(new Dice(seed), m, integers);
        const settings = { ...GLOBAL, heuristics: seed % 2 === 0, cuts: seed % 5 > 0 };
        expectOptimum(problem, settings, minimumOverFaces(problem), seed);
      }
    },
    60_000,
  );

  it("agrees with the enumeration of faces where few directions are concave", () => {
    let splits = 0;
    for (let seed = 1; seed <= CASES; seed++) {
      const dice = new Dice(seed);
      const given = indefinite(dice, 2, seed % 3);
      const v = given.c.map(() => dice.whole(-2, 2));
      const H = v.map((a, i) => v.map((b, j) => (i === j ? dice.whole(2, 9) : 1) - 3 * a * b));
      const problem = { ...given, H };
      const model = new SearchModel(validate(problem));
      if (withConcaveDirections(model)) splits++;
      const settings = { ...GLOBAL, heuristics: seed % 2 === 0 };
      expectOptimum(problem, settings, minimumOverFaces(problem), seed);
    }
    expect(splits).toBeGreaterThan(CASES / 4);
  }, 60_000);

  it("agrees with the enumeration of faces on a simplex", () => {
    const conditions = vi.spyOn(Simplex.prototype, "conditions");
    for (let seed = 1; seed <= CASES / 2; seed++) {
      const dice = new Dice(seed);
      const given = indefinite(dice, 0, 0);
      const sign = dice.pick([-1, 1]);
      const row = given.c.map(() => sign * dice.whole(1, 3));
      const side = row.reduce((sum, a, j) => sum + a * given.lower[j], sign * dice.whole(1, 6));
      const upper = given.c.map(() => Infinity);
      const problem = { ...given, A: [row], rowLower: [side], rowUpper: [side], upper };
      const settings = { ...GLOBAL, heuristics: seed % 3 === 0 };
      expectOptimum(problem, settings, minimumOverFaces(problem), seed);
    }
    expect(conditions.mock.calls.length).toBeGreaterThan(CASES / 8);
  }, 60_000);

  it("ends at the best point, though the bounds of a worse one are near", () => {
    const problem = {
      H: [
        [-7e5, -4e4, -6e5],
        [-4e4, 6e3, -1e4],
        [-6e5, -1e4, -9e5],
      ],
      c: [7000, -500, -3000],
      A: [[400, 0, 200]],
      rowLower: [-4],
      rowUpper: [-4],
      lower: [-0.01, 0.1, -0.01],
      upper: [0.01, 0.3, 0.04],
    };
    expectOptimum(problem, GLOBAL, -85, 0);
  });

  it("derives ranges from the rows, and leaves a convex block free", () => {
    // max x₀x₁ − (x₂ − 3)² with x₀ + x₁ ≤ 4
    const problem: Problem = {
      sense: "maximize",
      H: [
        [0, 1, 0],
        [1, 0, 0],
        [0, 0, -2],
      ],
      c: [0, 0, 6],
      offset: -9,
      A: [[1, 1, 0]],
      rowUpper: [4],
      lower: [0, 0, -Infinity],
    };
    const result = solveInteger(problem, GLOBAL);
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(4, 6);
    expect(result.bound).toBeGreaterThanOrEqual(4 - 1e-9);
  });

  it("names a variable that has no finite range", () => {
    const problem = {
      H: [
        [0, 1],
        [1, 0],
      ],
      c: [1, 1],
      lower: [0, 0],
      upper: [1, Infinity],
    };
    const result = solveInteger({ ...problem, names: { columns: ["price", "amount"] } }, GLOBAL);
    expect(result.status).toBe("indefinite");
    expect(result.message).toMatch(/amount.* has no upper bound/);
    expect(result.bound).toBe(-Infinity);
  });

  it.each([
    { H: [[-1]], c: [-1], lower: [0] },
    {
      H: [
        [-1, 0],
        [0, 0],
      ],
      c: [0, -1],
      lower: [0, 0],
      upper: [2, Infinity],
    },
  ])("proves that %j is unbounded", (problem) => {
    const result = solveInteger(problem, GLOBAL);
    expect(result.status).toBe("unbounded");
    expect(result.certificate?.type).toBe("ray");
  });

  // (x − ½)y falls along y only where x < ½, as it is in the relaxation but in no solution.
  it.each([{ integer: [0] }, { lower: [1, 0], semicontinuous: [0] }])(
    "takes no ray of the relaxation for one of %j",
    (parts) => {
      const H = [
        [0, 1],
        [1, 0],
      ];
      const rows = { A: [[1, 0]], rowLower: [0.2], names: { columns: ["x", "y"] } };
      const problem = { H, c: [0, -0.5], lower: [0, 0], upper: [2, Infinity], ...rows, ...parts };
      const result = solveInteger(problem, GLOBAL);
      expect(result).toMatchObject({ status: "indefinite", feasible: true, bound: -Infinity });
      expect(result.message).toMatch(/y.* has no upper bound/);
      expect(solveInteger({ ...problem, c: [0, -3] }, GLOBAL).status).toBe("unbounded");
    },
  );

  it("does not take a nearly convex objective for a convex one", () => {
    // Along x = −y, z = 0 it is 5e-4·x − 1e-6·x², with a local minimum at 0.
    const H = [
      [1, 1 + 1e-6, 1],
      [1 + 1e-6, 1, 1],
      [1, 1, 1],
    ];
    const result = solveInteger(
      { H, c: [5e-4, 0, 1], lower: [0, -1000, 0], upper: [1000, 0, 1] },
      GLOBAL,
    );
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(-0.5, 5);
  });

  it("keeps the convex part of a nearly convex objective, and lifts only squares", () => {
    const loads = [1, -2, 3, 1, -1];
    const H = loads.map((a, i) => loads.map((b, j) => a * b * (i === j ? 1 - 1e-6 : 1)));
    const box = { H, c: [1, 2, -3, 0, 1], lower: list(5, () => -1000), upper: list(5, () => 700) };
    const result = solveInteger(box, { ...GLOBAL, presolve: false, nodeLimit: 100 });
    expect(result.status).toBe("optimal");
    const optimum = minimumOverFaces({ ...box, A: [], rowLower: [], rowUpper: [], integer: [] });
    expect(result.objective / optimum).toBeCloseTo(1, 5);
  });

  it("keeps the range that only the rows give to a square", () => {
    const H = [
      [-2, 3, 0],
      [3, -1, 0],
      [0, 0, 2],
    ];
    const rows = { A: [[1, 1, 1]], rowLower: [2], rowUpper: [4] };
    const problem = validate({ H, c: [1, -1, -3], ...rows, lower: [0, 0, 0], upper: [3, 3, 1e30] });
    const run = new Job(problem, GLOBAL).begin() as Run;
    const relaxation = liftedRelaxation(run.model, run) as LiftedRelaxation;
    const { bound } = relaxation.solve({ cutoff: Infinity });
    relaxation.setBounds(2, 0, Infinity);
    const again = relaxation.solve({ cutoff: Infinity });
    expect(again.status).toBe("optimal");
    expect(again.bound).toBeGreaterThan(bound - 1e-6);
  });

  it.each([
    { H: [[-2]], c: [1], lower: [0] },
    { H: [[-2]], c: [-1], upper: [0], integer: [0] },
    { H: [[-2]], c: [1, 0], lower: [0, 0], A: [[1, -1]], rowUpper: [10] },
  ])("finds the ray beyond the local optimum of %j", (problem) => {
    const result = solveInteger(problem, GLOBAL);
    expect([result.status, result.certificate?.type]).toEqual(["unbounded", "ray"]);
  });

  it("ends a dense box at the iteration limit, with a point and a valid bound", () => {
    const dice = new Dice(1);
    const H = symmetric(20, () => dice.whole(-9, 9));
    const box = { H, lower: list(20, () => 0), upper: list(20, () => 1) };
    const result = solveInteger(box, { ...GLOBAL, iterationLimit: 2 });
    expect([result.status, result.feasible]).toEqual(["iteration-limit", true]);
    expect(result.bound).toBeGreaterThan(-Infinity);
    expect(result.bound).toBeLessThanOrEqual(solveInteger(box, GLOBAL).objective);
  });

  it("holds to lazy rows and to sets", () => {
    // The best corner has both variables at 3, and the next has the second alone.
    const problem = {
      H: [
        [-2, 0],
        [0, -4],
      ],
      c: [1, 1],
      lower: [0, 0],
      upper: [3, 3],
    };
    const sos = [{ type: 1 as const, columns: [0, 1], weights: [1, 2] }];
    expect(solveInteger({ ...problem, sos }, GLOBAL).objective).toBeCloseTo(-15, 6);
    const row = { A: [[1, 1]], rowUpper: [3.5] };
    const result = solveInteger(problem, {
      ...GLOBAL,
      lazy: (x) => (x[0] + x[1] > 3.5 + 1e-6 ? row : undefined),
    });
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(-15, 6);
  });

  it("can lend its subtrees", () => {
    let loans = 0;
    for (let seed = 1; seed <= CASES / 2; seed++) {
      const problem = indefinite(new Dice(seed), 2, 0);
      const search = new PausableSearch(problem, { ...GLOBAL, heuristics: false, cuts: false });
      let outcome = search.advance(0);
      for (; typeof outcome === "string"; outcome = search.advance(0)) {
        const loan = search.lend(20, 10, 1);
        if (loan === undefined) continue;
        loans++;
        loan.end(new SubtreeSearch(loan.model, () => false).explore(loan.subtrees, 20, Infinity));
      }
      expect(outcome.status).toBe("optimal");
      expect(outcome.objective).toBeCloseTo(minimumOverFaces(problem), 3);
    }
    expect(loans).toBeGreaterThan(0);
  }, 60_000);

  it("gives a valid bound at a node limit", () => {
    for (let seed = 1; seed <= CASES / 4; seed++) {
      const problem = indefinite(new Dice(seed), 2, 0);
      const { bound } = solveInteger(problem, { ...GLOBAL, nodeLimit: 2, heuristics: false });
      expect(bound).toBeLessThan(minimumOverFaces(problem) + 1e-8);
    }
  });

  it("is what the message of a nonconvex integer problem suggests", () => {
    const result = solveInteger({ H: [[-1]], c: [0], lower: [0], upper: [3], integer: [0] });
    expect(result.status).toBe("indefinite");
    expect(result.message).toMatch(/global/);
  });
});

describe("linearization", () => {
  it("agrees with enumeration on products of binaries", () => {
    const n = 12;
    for (let seed = 1; seed <= CASES / 4; seed++) {
      const dice = new Dice(seed);
      const problem = {
        H: symmetric(n, () => (dice.chance(0.5) ? dice.whole(-9, 9) : 0)),
        c: list(n, () => dice.whole(-5, 5)),
        A: [list(n, () => 1), list(n, () => dice.whole(0, 5))],
        rowLower: [dice.pick([0, 6]), -Infinity],
        rowUpper: [6, 16],
        lower: list(n, () => 0),
        upper: list(n, () => 1),
        integer: list(n, (j) => j),
      };
      expectOptimum(
        problem,
        { heuristics: false, presolve: true },
        optimumByEnumeration(validate(problem)),
        seed,
      );
    }
  }, 60_000);

  it("agrees with enumeration on sparse cuts, with and without linear terms", () => {
    const n = 13;
    for (let seed = 1; seed <= CASES / 4; seed++) {
      const dice = new Dice(seed);
      const H = symmetric(n, () => (dice.chance(0.5) ? dice.whole(-4, 4) : 0));
      const lower = list(n, () => dice.whole(-1, 1));
      const field = (): number => (dice.chance((seed % 3) / 3) ? dice.whole(-3, 3) : 0);
      const c = H.map((row) => field() - row.reduce((sum, a, j) => sum + a * (lower[j] + 0.5), 0));
      const problem = {
        H,
        c,
        lower,
        upper: lower.map((low) => low + 1),
        integer: list(n, (j) => j),
      };
      const valid = validate(problem);
      const corner = (k: number): Float64Array => valid.lower.map((low, j) => low + ((k >> j) & 1));
      const optimum = Math.min(...list(2 ** n, (k) => objectiveAt(valid, corner(k))));
      expectOptimum(problem, { heuristics: false, propagation: seed % 2 === 0 }, optimum, seed);
    }
  }, 60_000);

  it("agrees with the QP on a few squares among many rows", () => {
    for (let seed = 1; seed <= CASES / 8; seed++) {
      const dice = new Dice(seed);
      const n = 10;
      const A = list(80, () => list(n, () => (dice.chance(0.5) ? dice.whole(-4, 4) : 0)));
      const problem = {
        H: list(n, (i) => list(n, (j) => (i === j && j % 5 === 0 ? dice.whole(1, 9) : 0))),
        c: list(n, () => dice.whole(-9, 9)),
        A,
        rowUpper: A.map(() => dice.whole(4, 12)),
        lower: list(n, () => -3),
        upper: list(n, () => 3),
        integer: list(5, (j) => j),
      };
      const { objective } = solveInteger(problem, { cuts: false, gap: 0 });
      expectOptimum(problem, { heuristics: seed % 2 === 0, presolve: true }, objective, seed);
    }
  }, 60_000);

  it("closes facility location with quadratic costs in a few nodes", () => {
    const [sites, customers] = [7, 30];
    const dice = new Dice(1);
    const opening = list(sites, () => dice.whole(10, 40));
    const cost = list(sites * customers, () => dice.whole(1, 30));
    const n = cost.length + sites;
    const siteOf = (k: number): number => cost.length + (k % sites);
    const problem = {
      H: list(n, (i) => list(n, (j) => (i === j && j < cost.length ? 2 * cost[j] : 0))),
      c: [...cost.map(() => 0), ...opening],
      A: [
        ...list(customers, (i) => list(n, (k) => Number(Math.floor(k / sites) === i))),
        ...cost.map((_, k) => list(n, (j) => Number(j === k) - Number(j === siteOf(k)))),
      ],
      rowLower: [...list(customers, () => 1), ...cost.map(() => -Infinity)],
      rowUpper: [...list(customers, () => 1), ...cost.map(() => 0)],
      lower: list(n, () => 0),
      integer: list(sites, siteOf),
      upper: list(n, () => 1),
    };
    // A customer who is shared among open sites with costs qᵢ pays 1 / Σ 1/qᵢ.
    const total = (open: number): number => {
      const sum = (term: (site: number) => number): number =>
        list(sites, (site) => ((open >> site) & 1) * term(site)).reduce((a, b) => a + b);
      const paid = list(customers, (i) => 1 / sum((site) => 1 / cost[i * sites + site]));
      return paid.reduce((a, b) => a + b) + sum((site) => opening[site]);
    };
    expectOptimum(problem, { nodeLimit: 25 }, Math.min(...list(2 ** sites, total)), 1);
  }, 60_000);
});
