// Each reduction against enumeration: alone, left out, and with all the others.
import { CompensatedSum, ValidProblem } from "@qp/core/internal";
import {
  bestPoints,
  objectiveAt,
  optimumByEnumeration,
  reducibleIntegerProblem,
  REDUCIBLE_FAMILIES,
} from "@qp/testing";
import { describe, expect, it } from "vitest";
import { presolveBy, presolveInteger } from "./presolve-integer.js";
import { REDUCTIONS } from "./reduce-integer.js";

const SEEDS = Number(process.env.PRESOLVE_SEEDS ?? 100);
const OPTIONS = { feasibilityTolerance: 1e-6 };
const differ = (a, b) =>
  a !== b && !(Math.abs(a - b) <= 1e-7 * (1 + Math.min(Math.abs(a), Math.abs(b))));

/** Bounds and integrality must hold exactly, and rows to a tolerance that ignores their size. */
function isFeasible({ A, lower, upper, rowLower, rowUpper, integer }, x) {
  const sums = Array.from(rowLower, () => new CompensatedSum());
  x.forEach((value, j) => {
    for (let p = A.colStart[j]; p < A.colStart[j + 1]; p++)
      sums[A.rowIndex[p]].addProduct(A.values[p], value);
  });
  // A continuous variable that balances a big M cannot be nearer than its last digit.
  const tolerance = 1e-7 + 1e-15 * Math.max(...x.map(Math.abs));
  return (
    x.every((value, j) => value >= lower[j] && value <= upper[j]) &&
    integer.every((j) => Number.isInteger(x[j])) &&
    sums.every(
      (sum, i) => sum.minus(rowLower[i]) >= -tolerance && sum.minus(rowUpper[i]) <= tolerance,
    )
  );
}

/** Whether x stays as good when its implied integers are rounded, one way or the other. */
function roundsWithoutLoss(problem, impliedInteger, x) {
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  // Enumeration does not reach further.
  if (impliedInteger.some((j) => Math.abs(x[j]) > 19)) return true;
  const integer = [...problem.integer, ...impliedInteger];
  for (const j of integer) {
    lower[j] = Math.max(Math.ceil(lower[j]), Math.floor(x[j] + 1e-9));
    upper[j] = Math.min(Math.floor(upper[j]), Math.ceil(x[j] - 1e-9));
  }
  const rounded = optimumByEnumeration(new ValidProblem({ ...problem, lower, upper, integer }));
  return !differ(rounded, objectiveAt(problem, x));
}

function faultOf(given, optimum, presolved) {
  if (presolved === undefined) return optimum === Infinity ? undefined : "called infeasible";
  const { problem, postsolve, impliedInteger, columns } = presolved;
  let best = Infinity;
  for (const point of bestPoints(problem)) {
    const [x, objective] = [postsolve(point), objectiveAt(problem, point)];
    if (columns.some((j, k) => x[j] !== point[k])) return "a variable changed its meaning";
    const clipped = x.map((value, j) => Math.max(given.lower[j], Math.min(value, given.upper[j])));
    if (x.some((value, j) => differ(value, clipped[j])) || !isFeasible(given, clipped))
      return `${x} is not feasible`;
    if (differ(objectiveAt(given, x), objective)) return `the objective of ${x} changed`;
    if (impliedInteger.length > 0 && !roundsWithoutLoss(problem, impliedInteger, point))
      return `${impliedInteger} are not implied integers`;
    best = Math.min(best, objective);
  }
  return differ(best, optimum) ? `the optimum is ${best}, not ${optimum}` : undefined;
}

const fingerprint = (presolved) =>
  JSON.stringify(presolved && [presolved.problem, presolved.impliedInteger]);

describe("integer presolve against enumeration", () => {
  const acted = new Set();

  it.each(REDUCIBLE_FAMILIES)("keeps the optimum and admits no new point: %s", (family) => {
    const faults = [];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const given = reducibleIntegerProblem(family, seed);
      const optimum = optimumByEnumeration(given);
      const seen = new Set();
      const isNew = (label, reductions) => {
        const presolved = presolveBy(reductions, given, OPTIONS);
        if (seen.has(fingerprint(presolved))) return false;
        seen.add(fingerprint(presolved));
        const fault = faultOf(given, optimum, presolved);
        if (fault) faults.push(`seed ${seed}, ${label}: ${fault}`);
        return true;
      };
      isNew("none", []);
      for (const one of REDUCTIONS) if (isNew(`only ${one.name}`, [one])) acted.add(one.name);
      isNew("all", REDUCTIONS);
      for (const one of REDUCTIONS)
        isNew(
          `all but ${one.name}`,
          REDUCTIONS.filter((other) => other !== one),
        );
    }
    expect(faults.slice(0, 5)).toEqual([]);
  });

  it.each(REDUCIBLE_FAMILIES)("does so quickly with most variables fixed: %s", (family) => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const whole = reducibleIntegerProblem(family, seed);
      const [x] = bestPoints(whole);
      const fixing = (bounds) => bounds.map((bound, j) => (x && (j + seed) % 3 ? x[j] : bound));
      const [lower, upper] = [fixing(whole.lower), fixing(whole.upper)];
      const given = new ValidProblem({ ...whole, lower, upper });
      const presolved = presolveInteger(given, { ...OPTIONS, effort: "quick" });
      expect(
        faultOf(given, optimumByEnumeration(given), presolved),
        `seed ${seed}`,
      ).toBeUndefined();
    }
  });

  it("has met every reduction", () => {
    expect(REDUCTIONS.map(({ name }) => name).filter((name) => !acted.has(name))).toEqual([]);
  });

  it.each(REDUCIBLE_FAMILIES)(
    "keeps the best point for each value of a protected column: %s",
    (family) => {
      for (let seed = 1; seed <= SEEDS; seed++) {
        const given = reducibleIntegerProblem(family, seed);
        const j = seed % given.n;
        const protect = new Uint8Array(given.n).fill(1, j, j + 1);
        const presolved = presolveBy(REDUCTIONS, given, { ...OPTIONS, protect });
        const k = presolved?.columns.indexOf(j);
        expect(k).not.toBe(-1);
        expect(presolved?.impliedInteger ?? []).not.toContain(k);
        const optimumAt = (problem, column, value) => {
          if (value < problem.lower[column] - 1e-9 || value > problem.upper[column] + 1e-9)
            return Infinity;
          const [lower, upper] = [
            problem.lower.with(column, value),
            problem.upper.with(column, value),
          ];
          return optimumByEnumeration(new ValidProblem({ ...problem, lower, upper }));
        };
        for (const value of [0, 1]) {
          const after = presolved ? optimumAt(presolved.problem, k, value) : Infinity;
          expect(differ(after, optimumAt(given, j, value)), `seed ${seed}`).toBe(false);
        }
      }
    },
  );
});
