import { verify, type Problem, type Result, type Status, type Vector } from "@qp/core";
import { expect } from "vitest";

/** Each entry is within tolerance · max(1, |expected|). */
export function expectClose(actual: Vector, expected: Vector, tolerance: number): void {
  expect(actual.length).toBe(expected.length);
  for (let k = 0; k < expected.length; k++) {
    const error = Math.abs(actual[k] - expected[k]) / Math.max(1, Math.abs(expected[k]));
    if (!(error <= tolerance)) expect.fail(`Entry ${k} is ${actual[k]}, not ${expected[k]}.`);
  }
}

/** The result has the status, and all that it claims holds on the problem's data. */
export function expectVerified(problem: Problem, result: Result, status: Status = "optimal"): void {
  expect(result.status, result.warnings.join(" ")).toBe(status);
  expect(verify(problem, result).faults).toEqual([]);
}
