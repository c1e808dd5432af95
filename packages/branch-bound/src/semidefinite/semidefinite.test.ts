import { Dice, expectVerified } from "@qp/testing";
import { expect, it, vi } from "vitest";
import { solveInteger } from "../internal.js";
import { SemidefiniteRelaxation } from "./semidefinite-relaxation.js";

const N = 16;

const list = <T>(length: number, entry: (k: number) => T): T[] =>
  Array.from({ length }, (_, k) => entry(k));

/**
 * The first `ends` variables are at one of their bounds in some optimum. The others have convex terms and
 * no products among themselves, so that each has its best value in closed form.
 */
function denseBox(dice: Dice, ends: number, binaries: number) {
  const half = list(N, () => list(N, () => dice.pick([-1, 1]) * dice.whole(1, 9)));
  const entry = (i: number, j: number): number => {
    if (i === j)
      return j < binaries ? half[j][j] : j < ends ? -dice.whole(0, 5) : dice.whole(5, 40);
    return Math.min(i, j) < ends ? half[Math.min(i, j)][Math.max(i, j)] : 0;
  };
  const lower = list(N, () => dice.whole(-2, 0));
  return {
    H: list(N, (i) => list(N, (j) => entry(i, j))),
    c: list(N, () => dice.whole(-9, 9)),
    lower,
    upper: lower.map((low, j) => low + (j < binaries ? 1 : dice.pick([1, 2, 3]))),
    integer: list(N, (j) => j).filter((j) => j < binaries || dice.chance(0.3)),
  };
}

function enumerate(
  { H, c, lower, upper, integer }: ReturnType<typeof denseBox>,
  ends: number,
): number {
  const least = (j: number, gradient: number[]): number => {
    if (j === N) return 0;
    const nearest = Math.max(lower[j], Math.min(-gradient[j] / H[j][j], upper[j]));
    const values =
      j < ends ? [lower[j], upper[j]] : [integer.includes(j) ? Math.round(nearest) : nearest];
    const after = (x: number): number =>
      x * (gradient[j] + (H[j][j] * x) / 2) +
      least(
        j + 1,
        gradient.map((g, i) => g + H[j][i] * x),
      );
    return Math.min(...values.map(after));
  };
  return least(0, c);
}

it.each([
  ["binaries", N, N],
  ["continuous variables and integers", 12, 3],
])(
  "agrees with enumeration on a dense box of %s",
  (_, ends, binaries) => {
    const solves = vi.spyOn(SemidefiniteRelaxation.prototype, "solve").mockClear();
    for (let seed = 1; seed <= 10; seed++) {
      const problem = denseBox(new Dice(seed), ends, binaries);
      const optimum = enumerate(problem, ends);
      const settings = {
        global: true,
        presolve: true,
        heuristics: seed % 4 === 0,
        propagation: seed % 3 > 0,
      };
      const result = solveInteger(problem, settings);
      expect(result.status, `seed ${seed}`).toBe("optimal");
      expect(result.objective / optimum, `seed ${seed}`).toBeCloseTo(1, 5);
      expect(result.bound).toBeLessThan(optimum + 1e-9);
      expect(result.nodes).toBeLessThan(1000);
      expectVerified(problem, result);
      const { bound } = solveInteger(problem, { ...settings, nodeLimit: 2 });
      expect(bound).toBeLessThan(optimum + 1e-9);
    }
    expect(solves.mock.calls.length).toBeGreaterThan(20);
  },
  60_000,
);
