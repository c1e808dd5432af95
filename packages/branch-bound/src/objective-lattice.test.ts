import { validate } from "@qp/core/internal";
import { Dice, objectiveAt } from "@qp/testing";
import { expect, it } from "vitest";
import { SearchModel } from "./search-model.js";

it("holds every value of a quadratic objective at integer points", () => {
  for (let seed = 1; seed <= 50; seed++) {
    const dice = new Dice(seed);
    const lower = [0, 1, 2, 3].map(() => dice.whole(-3, 3));
    const upper = lower.map((low) => low + dice.pick([1, 1, 4]));
    const half = lower.map(() => lower.map(() => 3 * dice.whole(-2, 2)));
    const H = [0, 1, 2].map((i) => [0, 1, 2].map((j) => half[Math.min(i, j)][Math.max(i, j)]));
    const c = lower.map(() => 6 * dice.whole(1, 3));
    const problem = validate({ H, c, offset: 0.3, lower, upper, integer: [0, 1, 2, 3] });
    const { objectiveOrigin, objectiveStep } = new SearchModel(problem);
    expect(objectiveStep).toBeGreaterThanOrEqual(1.5);
    for (let k = 0; k < 10; k++) {
      const x = Float64Array.from(lower, (low, j) => dice.whole(low, upper[j]));
      const steps = (objectiveAt(problem, x) - objectiveOrigin) / objectiveStep;
      expect(steps).toBeCloseTo(Math.round(steps), 9);
    }
  }
});
