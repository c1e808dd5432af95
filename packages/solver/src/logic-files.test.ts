import type { Problem } from "@qp/core";
import { validate } from "@qp/core/internal";
import { readProblem, writeProblem } from "@qp/formats";
import { expect, it } from "vitest";
import { solve } from "./solve.js";

const lp = (rest: string): Problem =>
  readProblem(`min\n x + y + z\nst\n c: x + y >= 1\n${rest}\nend`).problem;
const mps = (rest: string): Problem =>
  readProblem(
    `NAME\nROWS\n N o\n G c\nCOLUMNS\n x o 1 c 1\n y o 1 c 1\n z o 1\nRHS\n r c 1\n${rest}\nENDATA`,
  ).problem;

it.each([
  ["CPLEX", () => lp("sos\n s1: S2:: x:1 z:3\n y:2")],
  ["no name", () => lp("SOS\n S2 :: x : 1 y : 2 z : 3")],
  ["Xpress", () => lp(" s: x + 2 y + 3 z = S2")],
  ["Gurobi", () => mps("SOS\n S2 s\n x 1\n y 2\n z 3")],
  ["colons", () => mps("SOS\n S2 SOS s 1\n s x:1\n y:2\n s z 3")],
  ["SETS", () => mps("SETS\n S2 s\n s x 1 y 2\n s z 3")],
])("reads a set: %s", (_, read) => {
  const { sos, m } = validate(read());
  expect({ sos, m }).toEqual({ sos: [{ type: 2, columns: [0, 1, 2], weights: [1, 2, 3] }], m: 1 });
});

it("reads semicontinuous and semi-integer variables", () => {
  for (const problem of [
    lp("bounds\n 2 <= x <= 5\n y <= 4\nsemi-continuous\n x\nsemi integer\n y >= 3"),
    mps("BOUNDS\n LO b x 2\n SC b x 5\n LO b y 3\n SI b y 4"),
  ]) {
    const { semicontinuous, integer, lower, upper } = validate(problem);
    expect([semicontinuous, integer, [...lower], [...upper]]).toEqual([
      [0, 1],
      [1],
      [2, 3, 0],
      [5, 4, Infinity],
    ]);
  }
});

it.each(["json", "lp", "mps", "fixed-mps"] as const)(
  "writes them all in %s, and reads them back",
  (format) => {
    const problem: Problem = {
      c: [-1, -2, 0.5, 1],
      A: [
        [1, 1, 0, 0],
        [1, -1, 0, 1],
      ],
      rowLower: [-Infinity, -2],
      rowUpper: [9, 1],
      lower: [2, 0, 0, 3],
      upper: [Infinity, 8, 1, 6],
      integer: [2, 3],
      semicontinuous: [0, 3],
      sos: [{ type: 1, columns: [1, 0], weights: [-1.5, 2] }],
      indicators: [{ row: 1, column: 2, value: 0 }],
    };
    const back = validate(readProblem(writeProblem(problem, format)).problem);
    const { sos, semicontinuous, lower, upper, integer } = validate(problem);
    expect(back).toMatchObject({ sos, semicontinuous, lower, upper, integer });
    const rows = format === "json" ? [1] : [1, 2];
    expect(back.indicators).toEqual(rows.map((row) => ({ row, column: 2, value: 0 })));
    expect(solve(back).objective).toBeCloseTo(-15.5);
  },
);

it.each([
  ["MAX ( x , y , 0.5 )", "MAX g\n r\n x\n y\n 0.5", [-3, 0], 0.5],
  ["MIN(x,y)", "MIN g\n r\n x\n y", [-3, 2], -3],
  ["ABS ( x )", "ABS g\n r\n x", [-3, 0], 3],
  ["AND ( x , y )", "AND g\n r\n x\n y", [1, 0], 0],
  ["OR ( x ,\n y )", "OR g\n r\n x\n y", [1, 0], 1],
  ["PWL ( x ) : (-1, 2) (0, 0)\n (2, 1)", "PWL g\n x r\n -1 2\n 0 0\n 2 1", [1, 0], 0.5],
  ["PWL ( x ) : (-1, 2) (0, 0) (2, 1)", "PWL g\n x r\n -1 2\n 0 0\n 2 1", [-3, 0], 6],
])("gives r = %j its value", (inLp, inMps, [x, y], value) => {
  for (const text of [
    `min\n r\nst\n a: x = ${x}\n b: y = ${y}\nbounds\n r free\n x free\nGeneral Constraints\n g: r = ${inLp}\nend`,
    `NAME\nROWS\n N o\n E a\n E b\nCOLUMNS\n r o 1\n x a 1\n y b 1\nRHS\n s a ${x} b ${y}\nBOUNDS\n FR s r\n FR s x\nGENCONS\n ${inMps}\nENDATA`,
  ]) {
    const { problem } = readProblem(text);
    expect(solve(problem).objective).toBeCloseTo(value);
    expect(solve({ ...problem, sense: "maximize" }).objective).toBeCloseTo(value);
  }
});
