import { byName } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { readProblem } from "../read-problem.js";

const read = (text: string) => byName(readProblem(text).problem);
const rowsOf = (rows: string) => read(`min\n x + y\nst\n${rows}\nend`).rows;
const boundsOf = (text: string) => read(`min\n x + y\n${text}\nend`).bounds;
const INF = Infinity;

describe("the objective", () => {
  it.each([
    ["Minimize\n obj: 2x+3y\nEnd", { x: 2, y: 3 }, 0],
    ["MIN 2 x\n - 3\n y + x + 4 - 1.5 END", { x: 3, y: -3 }, 2.5],
    ["min\n 2e1x + 3 e1 + 2east - -.5 * y\nend", { x: 20, e1: 3, east: 2, y: 0.5 }, 0],
    [
      "min\n inflow + st1 + free_cash + x[1,-2] + y(a)\nend",
      { inflow: 1, st1: 1, free_cash: 1, "x[1,-2]": 1, "y(a)": 1 },
      0,
    ],
    ["min\n obj: gen + 2 bin - max \\ a comment\nend", { gen: 1, bin: 2, max: -1 }, 0],
    ["min\n\tобъём + 2 数量\nend", { объём: 1, 数量: 2 }, 0],
    ["min\n obj: 5\nSubject To\nend", {}, 5],
    ["min\n obj:\nSubject To\nend", {}, 0],
  ])("reads %j", (text, costs, offset) => {
    expect(read(text)).toMatchObject({ offset, sense: "minimize" });
    expect(read(text).costs).toEqual(costs);
  });

  it.each([
    ["[ 4 x^2 + 6 x * y ] / 2", { "x x": 4, "x y": 3, "y x": 3 }],
    ["x - [4x ^2-6x*y]/2", { "x x": -4, "x y": 3, "y x": 3 }],
    ["[ x * x + x*y + y*x ]", { "x x": 2, "x y": 2, "y x": 2 }],
    ["[ x[1]^2 ] / 2 + [ x[1] ^ 2]", { "x[1] x[1]": 3 }],
  ])("reads H from %s", (terms, H) => {
    expect(read(`maximise\n ${terms}\nend`).H).toEqual(H);
  });
});

describe("rows", () => {
  it.each([
    ["x + y <= 4", [-INF, 4]],
    ["x + y < 4", [-INF, 4]],
    ["x+y=<4", [-INF, 4]],
    ["x + y => - 4", [-4, INF]],
    ["x + y\n =\n 4", [4, 4]],
    ["x + 1 + y >= 2 + 3", [4, INF]],
    ["4 >= x + y", [-INF, 4]],
    ["-1 <= x + y + 1 <= 4", [-2, 3]],
    ["4 >= x\n + y >= -1", [-1, 4]],
    ["-inf <= x + y <= 1e30", [-INF, INF]],
    ["2 x + y - x >= -Infinity", [-INF, INF]],
  ])("reads %j", (row, bounds) => {
    expect(rowsOf(row)).toEqual({ R1: [bounds[0], { x: 1, y: 1 }, bounds[1]] });
  });

  it("tells where an unnamed row begins", () => {
    expect(rowsOf("x >= 2\n- x + y <= 3\n0 <= 5\n- y <= 1 x = 7")).toEqual({
      R1: [2, { x: 1 }, INF],
      R2: [-INF, { x: -1, y: 1 }, 3],
      R3: [-INF, {}, 5],
      R4: [-INF, { y: -1 }, 1],
      R5: [7, { x: 1 }, 7],
    });
  });

  it("takes keywords, numbers and hyphens as labels, and rows with no terms", () => {
    const rows = rowsOf("end: x >= 1\nbounds : y >= 2\n1-a: >= -3 c: 0 x = 0");
    expect(Object.keys(rows)).toEqual(["end", "bounds", "1-a", "c"]);
    expect(rows["1-a"]).toEqual([-3, {}, INF]);
  });

  it.each(["Subject To", "such  that", "s.t.", "ST", "st.", "Subject to:"])(
    "opens at %s",
    (word) => {
      expect(read(`min x\n${word}\nx >= 1\nend`).rows.R1[0]).toBe(1);
    },
  );
});

describe("bounds and integers", () => {
  it.each([
    ["", [0, INF]],
    ["bounds\n x free", [-INF, INF]],
    ["bounds\n - infinity <= x <= +INF", [-INF, INF]],
    ["bound\n 3 >= x >= -1", [-1, 3]],
    ["bounds\n -2 <= x\n -1 <= y", [-2, INF]],
    ["bounds\n x = 2", [2, 2]],
    ["bounds\n x <= 1\n x <= 2", [0, 2]],
    ["bounds\n x <= -1", [0, -1]],
    ["generals\n x", [0, INF]],
    ["bin\n x y\nsemi", [0, 1]],
    ["bounds\n x = 1\nbinary x", [1, 1]],
  ])("reads %j", (text, bounds) => expect(boundsOf(text).x).toEqual(bounds));

  it("keeps the order of the integers, and a variable named like a heading", () => {
    const { problem } = readProblem(
      "min\n x + gen + y\nbounds\n gen <= 4\nintegers\n y\n gen\nend",
    );
    expect(problem.integer).toEqual([2, 1]);
    expect(byName(problem).bounds.gen).toEqual([0, 4]);
  });
});

it.each([
  ["bounds\n x <= -1\nend", /Line 4: "x" has a negative upper bound/],
  ["bounds\n z <= 1\nend", /"z" is first named in Bounds/],
  ["st\n a: x >= 1\n a: x <= 2\nend", /two rows are named "a"/],
  ["st\n x/2 >= 1\nend", /"x\/2" was read as one name/],
  ["st\n x >= 1", /no End/],
])("warns of %j", (text, warning) => {
  expect(readProblem(`min\n x\n${text}`).warnings).toEqual([expect.stringMatching(warning)]);
});

it.each([
  ["st\n c: x * y <= 1", /must stand in \[ \]/],
  ["st\n c: b = 1 -> x <= 1", /"b", which is not binary/],
  ["st\n c: b = 1 <-> x <= 1", /conditions other than/],
  ["sos\n s1: S1:: x:1 y:1", /the weight 1 twice/],
  ["semi-continuous\n x <= -1", /anywhere but at 0/],
  ["General Constraints\n g: x = EXP ( y )", /general constraints of this kind/],
  ["\nmax y", /multiple objectives/],
  ["st\n x <= y", /one side only/],
  ["st\n x <= 2 y", /one side only/],
  ["st\n x <= 2 + y", /one side only/],
  ["st\n x <= 2,5", /comma/],
  ["st\n x <= 1.2.3", /expected a number/],
  ["st\n x y <= 1", /found "y"/],
  ["st\n 2 (x + y) <= 1", /expected a variable/],
  ["st\n −x <= 1", /expected a variable/],
  ["st\n 1 <= x >= 0", /two sides/],
  ["st\n x + inf <= 1", /infinite/],
  ["st\n x >= inf", /no value can meet/],
  ["bounds\n 2 x <= 1", /no coefficient/],
  ["\n + x^2", /must stand in \[ \]/],
  ["\n + [ x^3 ]", /power 2/],
  ["\n + [ x ]", /within \[ \]/],
])("refuses %j, and gives the line", (text, cause) => {
  const attempt = () => readProblem(`min\n x\n${text}\nend`);
  expect(attempt).toThrow(cause);
  expect(attempt).toThrow(/^Line 4: /);
});

describe("after End", () => {
  const model = (tail: string) => `MAX 5 A + 4 B\nST\n 6 A + 4 B < 24\nEND${tail}`;

  it("reads LINDO's statements, and skips comments", () => {
    expect(read(model("\nGIN A\ngin B \\ whole\n\\ the end\n")).integer).toEqual(["A", "B"]);
    expect(read(model("\nSLB A -2\nSUB A 3.5\nFREE B")).bounds).toEqual({
      A: [-2, 3.5],
      B: [-INF, INF],
    });
    const { problem, warnings } = readProblem(model("\nINT B"));
    expect(byName(problem)).toMatchObject({ integer: ["B"], bounds: { B: [0, 1] } });
    expect(warnings).toEqual([expect.stringMatching(/^Line 5: INT after End makes "B" binary/)]);
  });

  it.each([
    ["\nGenerals\n A", /^Line 5: text follows End.*"Generals"/],
    ["\n\n c2: A <= 1\nEnd", /^Line 6: text follows End/],
    [" A <= 1", /^Line 4: text follows End/],
    ["\nGIN C", /^Line 5: expected a variable of the model after GIN, but found "C"/],
    ["\nGIN 9", /a count of at most/],
    ["\nGIN A B", /text follows End/],
    ["\nSUB A", /expected a number/],
  ])("refuses %j", (tail, message) => {
    expect(() => read(model(tail))).toThrow(message);
  });
});
