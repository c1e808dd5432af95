import { QpError } from "@qp/core";
import { seededRandom, validate } from "@qp/core/internal";
import { byName } from "@qp/testing";
import { expect, it } from "vitest";
import { readProblem } from "../read-problem.js";

const LP_SOLVE = `/* two
products */ max: 5a + 4 b - -2; // and a constant
wood: 6 a + 4 b <= 24;
wood: >= 1;
-5 <= a - b + 1 <= 8;
3 a >= 2 + 2 * c[1];
one: b >= 0.5;
-2 a >= -8; c[1] >= -1e30; 1 <= d <= 3; 2e1 >= e; f <= 7;
int a, b;
bin f;
sec d;
sos2
s: a:3, b:1, e:2;
`;

const LINDO = `! two products: doors and windows
TITLE Shop: week 1
MAX 5 A + 4 B - C ! profit
SUBJECT TO
  2) 6 a + 4 B < 24
  PAINT) A + 2 B + C > 6
END
GIN 2
FREE C
SLB B 1
SUB C 9
`;

it("reads lp_solve's format", () => {
  const { problem, warnings, format } = readProblem(LP_SOLVE);
  expect(byName(problem)).toMatchObject({
    sense: "maximize",
    offset: 2,
    costs: { a: 5, b: 4 },
    rows: {
      wood: [1, { a: 6, b: 4 }, 24],
      R2: [-6, { a: 1, b: -1 }, 7],
      R3: [2, { a: 3, "c[1]": -2 }, Infinity],
      one: [0.5, { b: 1 }, Infinity],
    },
    bounds: { a: [0, 4], "c[1]": [-Infinity, Infinity], d: [1, 3], e: [0, 20], f: [0, 1] },
    integer: ["a", "b", "f"],
  });
  expect(problem).toMatchObject({
    semicontinuous: [3],
    sos: [{ type: 2, columns: [0, 1, 4], weights: [3, 1, 2] }],
  });
  expect([format, warnings]).toEqual(["lp", ['Line 10: bin replaces the bounds of "f".']]);
});

it.each([
  ["-x1 - x2;\nx1 + x2 >= 2;", /is maximized/],
  ["min: x;\nx <= 5; x <= 7;", /tighter was kept/],
  ["min: x;\n3 x y >= 2;", /no sign comes before "y"/],
  ["min: x^2;", /not a power/],
  ["min: x;\nint y;", /"y" is in no row/],
  ["min: x;\nx <= -1;", /lower bound stays 0/],
])("warns of %j", (text, warning) => {
  expect(readProblem(text).warnings).toEqual([expect.stringMatching(warning)]);
});

it.each([
  ["min: x;\nx + y >= 2", /^Line 2: .*cut short/],
  ["min: x;\n\n1,5 x >= 2;", /^Line 3: .*found ","/],
  ["min: x;\n2 (x + y) >= 2;", /^Line 2: .*no place for "\("/],
  ["min: x;\nc: >= 2;", /label of an earlier row/],
  ["min: x;\nc: x >= 1; c: >= 2;", /already has that side/],
  ["min: x;\n1 <= x >= 4;", /two sides/],
  ["min: x;\n0 x >= 3;", /coefficient 0/],
  ["min: x; /* open", /never closed/],
  ["min: x + y;\nsos3\ns: x, y;", /not supported/],
  ["min: x + y;\nsos1\ns: x:1, y:1;", /same weight/],
  [`min: ${"x".repeat(5000)};`, /longer than 4096/],
])("refuses a fault by its place and cause, %#", (text, message) => {
  expect(() => readProblem(text)).toThrow(message);
});

it("reads LINDO's simple form", () => {
  const { problem, warnings } = readProblem(LINDO);
  expect(byName(problem)).toMatchObject({
    costs: { A: 5, B: 4, C: -1 },
    rows: { 2: [-Infinity, { A: 6, B: 4 }, 24], PAINT: [6, { A: 1, B: 2, C: 1 }, Infinity] },
    bounds: { A: [0, Infinity], B: [1, Infinity], C: [-Infinity, 9] },
    integer: ["A", "B"],
  });
  expect([problem.names?.problem, warnings]).toEqual(["Shop: week 1", []]);
});

it.each([LP_SOLVE, LINDO])(
  "reads a damaged file as a valid problem, or names the line, %#",
  (text) => {
    const random = seededRandom(1);
    const below = (limit: number) => Math.floor(random() * limit);
    const pieces = [...text.split(/\b/), "1e999", "-inf", "\0", "é", "sos", "free", "/*", "="];
    for (let trial = 0; trial < 1500; trial++) {
      let damaged = text;
      for (let k = below(3); k >= 0; k--) {
        const at = below(damaged.length);
        damaged =
          damaged.slice(0, at) +
          (below(2) ? pieces[below(pieces.length)] : "") +
          damaged.slice(at + below(6));
      }
      let problem;
      try {
        ({ problem } = readProblem(damaged));
      } catch (error) {
        expect(error instanceof QpError && error.line, damaged).toBeGreaterThan(0);
        continue;
      }
      expect(() => validate(problem), damaged).not.toThrow();
    }
  },
);
