import { expect, test } from "vitest";
import { Progress } from "./progress.js";

test("tries that never become an iteration come to an end", () => {
  const progress = new Progress(undefined);
  const triesUntilEnd = (step) => {
    let tries = 0;
    for (; tries < 2e5 && progress.limitReached() === undefined; tries++)
      progress.iterations += step;
    return tries;
  };
  expect(triesUntilEnd(1)).toBe(2e5);
  expect(triesUntilEnd(0)).toBeLessThan(2e5);
  expect(progress.limitReached()).toBe("numerical-error");
});
