import { expect, it } from "vitest";
import { commonDivisor } from "./divisor.js";

it("finds the divisor of fractions and of large whole numbers, and none of numbers that only come close", () => {
  expect(commonDivisor([6, -9, 0])).toBe(3);
  expect(commonDivisor([0.3, 0.75, 1.2])).toBeCloseTo(0.15, 15);
  expect(commonDivisor([2e15, 3e15])).toBe(1e15);
  expect(commonDivisor([1e15, 1e15 + 1])).toBe(1);
  expect(commonDivisor([1, 1 + 1e-9])).toBe(0);
  expect(commonDivisor([1, 1e-12])).toBe(0);
});
