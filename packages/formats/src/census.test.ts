// With the limits made small, the census must refuse what is past them and pass what is just within.
import { beforeAll, expect, it } from "vitest";
import { countJson, countLp, countMps } from "./census.js";
import { writeProblem } from "./index.js";
import { Limit } from "./limits.js";

beforeAll(() => {
  const usual = { ...Limit };
  Object.assign(Limit, { dimension: 200, entries: 5000 });
  return () => void Object.assign(Limit, usual);
});

function banded(m, n, width) {
  const row = (i) => Array.from({ length: n }, (_, j) => ((i + j) % n < width ? -1.5e-7 : 0));
  const A = Array.from({ length: m }, (_, i) => row(i));
  const [rowLower, upper] = [Array(m).fill(-1), Array(n).fill(2)];
  return { c: upper, A, rowLower, lower: Array(n).fill(1), upper };
}

it.each([
  ["free-mps", countMps],
  ["fixed-mps", countMps],
  ["lp", countLp],
  ["json", countJson],
])("counts %s", (format, count) => {
  const census = (problem) => () => count(writeProblem(problem, format));
  expect(census(banded(200, 200, 20))).not.toThrow();
  expect(census(banded(201, 200, 3))).toThrow(/more than 200/);
  expect(census(banded(200, 310, 3))).toThrow(/more than 200/);
  if (format === "lp") expect(census(banded(200, 200, 30))).toThrow(/more than 5000/);
});
