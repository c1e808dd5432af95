import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { readProblem } from "../read-problem.js";
import { PROBLEM_KEYS } from "./read-json.js";

it("reads null as no bound, and passes over remarks", () => {
  const text =
    '{"$schema": "x", "comment": [1], "c": [1, 2], "lower": [null, 0], "upper": [3, null]}';
  expect(readProblem(text).problem).toEqual({
    c: [1, 2],
    lower: [-Infinity, 0],
    upper: [3, Infinity],
  });
});

it.each([
  ['"lowr": [0]', /did you mean "lower"/],
  ['"names": {"colums": []}', /did you mean "names.columns"/],
  ['"c": [2]', /repeated/],
  ['"lower": [0, 1]', /lower/],
  ['"lower": ["0"]', /lower\[0\]/],
  ['"lower": [0,]', /expected a value/],
  [
    '"A": {"rows": 1e7, "cols": 1, "colStart": [0, 0], "rowIndex": [], "values": []}',
    /more than this file/,
  ],
  [`"A": ${"[".repeat(99)}`, /nested/],
])("refuses %s, and gives the line", (member, cause) => {
  const attempt = () => readProblem(`{"c": [1],\n${member}}`);
  expect(attempt).toThrow(cause);
  expect(attempt).toThrow(/^Line 2: /);
});

it("has a schema with the keys that it reads", () => {
  const schema = JSON.parse(
    readFileSync(new URL("../../problem.schema.json", import.meta.url), "utf8"),
  );
  expect(Object.keys(schema.properties)).toEqual(["$schema", "comment", ...PROBLEM_KEYS]);
});

it("warns of a javascript-lp-solver objective that no variable adds to", () => {
  const text = '{"optimize": "Profit", "opType": "max", "variables": {"x": {"profit": 1}}}';
  expect(readProblem(text).warnings).toEqual([expect.stringMatching(/"Profit".*misspelt/)]);
});

it("warns of a javascript-lp-solver model that names no objective", () => {
  const text = '{"opType": "max", "variables": {"x": {"profit": 1}}}';
  expect(readProblem(text).warnings).toEqual([expect.stringMatching(/names no objective/)]);
});

it.each(["// a plan\n", "/* a\n plan */ "])(
  "says that JSON cannot hold the comment %j",
  (comment) => {
    expect(() => readProblem(`${comment}{"c": [1]}`)).toThrow(/JSON cannot hold comments/);
  },
);
