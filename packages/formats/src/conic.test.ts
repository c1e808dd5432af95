// Quadratic rows and cones in each format. Every format has its own rule about the factor ½.
import type { Problem } from "@qp/core";
import { PrimalPoint, validate } from "@qp/core/internal";
import { describe, expect, it } from "vitest";
import { readProblem, writeProblem } from "./index.js";

const INF = Infinity;

function activities(problem: Problem, x: number[]): number[] {
  return [...new PrimalPoint(validate(problem), Float64Array.from(x)).activity];
}

const mps = (sections: string): string =>
  `NAME\nROWS\n N obj\n L r\nCOLUMNS\n x obj 1 r 1\n y obj 1\n RHS obj 1\n${sections}\nENDATA\n`;
const lp = (row: string): string => `min\n x + y + RHS\nst\n r: ${row}\nend\n`;
const cbf = (rest: string): string => `# a remark\nVER\n1\n\nOBJSENSE\nMAX\n\n${rest}\n`;

it.each([
  lp("x + [ 3 x^2 + 4 x * y ] <= 9"),
  lp("[ 6 x ^ 2 + 8 y*x ] / 2 + x <= 9"),
  lp("x + [ 3 x^2 + 4 y x ] <= 9"),
  lp("9 >= x - [ -3 x * x ] + [ x * y + 3 y * x ]"),
  mps("QCMATRIX r\n x x 3\n x y 2\n y x 2"),
  mps("QSECTION r\n x x 6\n x y 4"),
  mps("QSECTION r\n x x 6\nQSECTION obj\n y y 1\nQCMATRIX r\n x y 2\n y x 2"),
])("reads x + 3x² + 4xy from %j", (text) => {
  const { problem, warnings } = readProblem(text);
  expect(activities(problem, [2, 5, 7])).toEqual([2 + 12 + 40]);
  expect(warnings).toEqual([]);
});

it("leaves a row linear if its products cancel", () => {
  expect(readProblem(lp("x + [ x * y - y * x ] <= 1")).problem.quadraticRows).toBeUndefined();
});

it("reads CSECTION, whatever its members are named", () => {
  const text = mps("CSECTION a 0.0 QUAD\n y\n RHS\nCSECTION b RQUAD\n x\ny\n RHS");
  expect(readProblem(text).problem.cones).toEqual([
    { type: "quadratic", columns: [1, 2] },
    { type: "rotated", columns: [0, 1, 2] },
  ]);
});

const CBF = cbf(`VAR\n5 3\nL+ 1\nQ 3\nL- 1\nINT\n1\n4\nCON\n5 3\nL- 1\nQR 3\nL= 1
OBJACOORD\n1\n1 2.5\nOBJBCOORD\n-1\nACOORD\n4\n0 0 2\n1 1 1\n3 4 -3\n4 2 1
BCOORD\n3\n0 -4\n2 0.5\n4 7`);

it("reads CBF, with a new variable for each row in a cone", () => {
  const { problem, format } = readProblem(CBF);
  expect(format).toBe("cbf");
  expect(problem).toMatchObject({
    sense: "maximize",
    offset: -1,
    c: Float64Array.of(0, 2.5, 0, 0, 0, 0, 0, 0),
    lower: Float64Array.of(0, -INF, -INF, -INF, -INF, -INF, -INF, -INF),
    upper: Float64Array.of(INF, INF, INF, INF, 0, INF, INF, INF),
    rowLower: Float64Array.of(-INF, 0, -0.5, 0, -7),
    rowUpper: Float64Array.of(4, 0, -0.5, 0, -7),
    integer: [4],
    cones: [
      { type: "quadratic", columns: [1, 2, 3] },
      { type: "rotated", columns: [5, 6, 7] },
    ],
  });
  expect(activities(problem, [1, 2, 3, 4, -5, 2, 0.5, 15])).toEqual([2, 0, -0.5, 0, 3]);
});

it.each([
  [mps("QCMATRIX r\n x y 1"), "not-symmetric", /is 1, but .* is 0.*QSECTION/],
  [mps("QCMATRIX\n x x 1"), "syntax", /row's name/],
  [mps("QCMATRIX q\n x x 1"), "syntax", /"q" is not declared/],
  [mps("CSECTION k 0 PEXP\n x"), "unsupported", /exponential cones/],
  [mps("CSECTION k 0 QUAD\n x\n x"), "repeated-entry", /Line 9.*"x" twice/],
  [cbf("VAR\n3 1\nEXP 3"), "unsupported", /Line 10: exponential cones/],
  [cbf("VAR\n3 1\n@0:POW 3"), "unsupported", /power cones/],
  [cbf("PSDVAR\n1\n2"), "unsupported", /semidefinite cones/],
  [cbf("VAR\n3 1\nF 2"), "syntax", /do not add up/],
  [cbf("VAR\n1 1\nF 1\nINT\n1\n1"), "syntax", /index 1 is not below 1/],
  [cbf("VAR\n1 1\nF 1\nINT\n1e9\n0"), "syntax", /cut short/],
  [cbf("VAR\n1 1\nF 1\nVAR\n1 1\nF 1"), "repeated-entry", /repeated/],
  [cbf("VAR\n9000000 1\nF 9000000"), "too-large", /more variables/],
  [
    '{"quadraticRows": [{"Q": {"factor": {"rows": 1e8, "cols": 0, "data": []}}}]}',
    "too-large",
    /Q/,
  ],
])("refuses %j", (text, code, message) => {
  expect(() => readProblem(text)).toThrow(message);
  expect(() => readProblem(text)).toThrow(expect.objectContaining({ code }));
});

describe("writing", () => {
  const problem: Problem = {
    c: [1, 1, 1],
    A: [
      [1, 0, 0],
      [0, 0, 0],
    ],
    rowLower: [-INF, -5],
    rowUpper: [4, INF],
    quadraticRows: [
      { row: 0, columns: [2, 0], Q: { factor: [[1, 3]] } },
      { row: 1, columns: [1], Q: [[-3]] },
    ],
    cones: [
      { type: "quadratic", columns: [2, 0] },
      { type: "rotated", columns: [1, 2, 0] },
    ],
  };
  const x = [2, 3, 5];

  it.each(["free-mps", "fixed-mps", "json"] as const)("keeps rows and cones in %s", (format) => {
    const back = readProblem(writeProblem(problem, format)).problem;
    expect(activities(back, x)).toEqual([2 + 121 / 2, -27 / 2]);
    expect(back.cones).toEqual(problem.cones);
  });

  it("gives a cone in LP as a row and bounds, and says so", () => {
    const losses: string[] = [];
    const back = readProblem(writeProblem(problem, "lp", { onWarning: (m) => losses.push(m) }));
    expect(activities(back.problem, x)).toEqual([2 + 121 / 2, -27 / 2, 4 - 25, 4 - 30]);
    expect(back.problem.lower).toEqual(Float64Array.of(-INF, 0, 0));
    expect(losses.join()).toMatch(/multiplied out.*Cones were written as quadratic rows/);
  });

  it.each(["mps", "lp"] as const)("gives both sides of a row its products in %s", (format) => {
    const ranged = { ...problem, cones: undefined, rowLower: [1, -5] };
    const back = readProblem(writeProblem(ranged, format)).problem;
    expect(activities(back, x)).toEqual([62.5, 62.5, -13.5]);
  });

  it("refuses to write CBF", () => {
    expect(() => writeProblem(problem, "cbf")).toThrow(/only read/);
  });
});
