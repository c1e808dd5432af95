import { byName } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { readProblem } from "../read-problem.js";

const INF = Infinity;

/** Two columns and one row of the given type, then `sections`, which start on line 8. */
const model = (sections: string, type = "G") =>
  `NAME t\nROWS\n N cost\n ${type} r\nCOLUMNS\n x cost 1 r 2\n y r 3\n${sections}\nENDATA\n`;
const read = (text: string) => byName(readProblem(text).problem);

it("reads a fixed file whose names have spaces and whose set has none", () => {
  const text = [
    "NAME          TWO WORDS",
    "ROWS",
    " N  COST",
    " L  ROW 1",
    "COLUMNS",
    "    COL A     COST               1.5   ROW 1               2.",
    "RHS",
    "              ROW 1               4.",
    "ENDATA",
  ].join("\n");
  expect(readProblem(text).format).toBe("fixed-mps");
  expect(read(text).rows).toEqual({ "ROW 1": [-INF, { "COL A": 2 }, 4] });
});

describe("rows", () => {
  it.each([
    ["G", -2, [5, 7]],
    ["L", -2, [3, 5]],
    ["E", 2, [5, 7]],
    ["E", -2, [3, 5]],
  ])("gives %s with the range %d its bounds", (type, range, [lower, upper]) => {
    const text = model(`RHS\n b r 5\nRANGES\n r ${range}`, type);
    expect(read(text).rows.r).toEqual([lower, { x: 2, y: 3 }, upper]);
  });

  it.each([" r 5", " 1 r 5", " r r 5", " b r 5 $ a remark", " b r .5D1"])(
    "reads RHS %j",
    (record) => {
      expect(read(model(`RHS\n${record}`)).rows.r[0]).toBe(5);
    },
  );

  it("negates the objective's right side, and keeps other N rows free", () => {
    expect(read(model("RHS\n b cost 7", "N"))).toMatchObject({
      offset: -7,
      rows: { r: [-INF, { x: 2, y: 3 }, INF] },
    });
  });

  it.each(["OBJSENSE\n MAX", "OBJSENSE maximize"])("follows %j and OBJNAME", (sense) => {
    const text = model("", "N").replace("ROWS", `${sense}\nOBJNAME\n r\nROWS`);
    expect(read(text)).toMatchObject({ sense: "maximize", costs: { x: 2, y: 3 } });
  });
});

describe("bounds", () => {
  it.each([
    [" UP b x 4", [0, 4], false],
    [" UP x -4", [-INF, -4], false],
    [" UP b x -4\n LO b x 0", [0, -4], false],
    [" FX b x 4", [4, 4], false],
    [" FR x", [-INF, INF], false],
    [" UP b x 4\n MI b x", [-INF, 4], false],
    [" LO b x -1e20\n UP b x Infinity", [-INF, INF], false],
    [" BV b x", [0, 1], true],
    [" LI b x 2", [2, INF], true],
    [" ui b x 1.e+1", [0, 10], true],
  ])("reads %j", (records, bounds, isInteger) => {
    const { bounds: all, integer } = read(model(`BOUNDS\n${records}`));
    expect([all.x, integer.includes("x")]).toEqual([bounds, isInteger]);
  });

  it("makes a marked column binary until a bound names it", () => {
    const text = model(
      " m 'MARKER' 'INTORG'\n u r 1\n v r 1\n m 'MARKER' 'INTEND'\nBOUNDS\n LO b v 2",
    );
    expect(read(text)).toMatchObject({ integer: ["u", "v"], bounds: { u: [0, 1], v: [2, INF] } });
  });
});

it.each([
  "QUADOBJ\n x x 2\n x y 1",
  "QSECTION cost\n x x 2\n y x 1",
  "QMATRIX\n x x 2\n x y 1\n y x 1",
])("reads H from %j", (section) => {
  expect(read(model(section)).H).toEqual({ "x x": 2, "x y": 1, "y x": 1 });
});

it.each([
  [" y r 1", /Line 8: the entry \("r", "y"\) is repeated/],
  ["RHS\n a r 1\n b r 2", /set "b" was not used/],
  ["BOUNDS\n UP b x 1\n UP b x 2", /the last was used/],
  ["BOUNDS\n UP b x -1", /lower bound became -Infinity/],
  ["BOUNDS\n UP b z 1", /"z" is first named in BOUNDS/],
])("warns of %j", (sections, warning) => {
  expect(readProblem(model(sections)).warnings).toEqual([expect.stringMatching(warning)]);
});

it.each([
  ["RHS\n b r 1,5", /"1,5" is not a number/],
  ["RHS\n b s 1", /"s" is not declared/],
  ["BOUNDS\n XX b x 1", /bound type/],
  ["SOS\n x 1", /must open with S1 or S2/],
  ["GENCONS\n EXP g", /general constraints of this kind/],
  ["INDICATORS\n IF r x 1", /not binary/],
  ["QMATRIX\n x y 1", /not symmetric/],
  ["\nBOUND", /such as BOUNDS/],
])("refuses %j, and gives the line", (sections, cause) => {
  expect(() => readProblem(model(sections))).toThrow(cause);
  expect(() => readProblem(model(sections))).toThrow(/^Line 9: /);
});

it("needs ENDATA, and reads nothing after it", () => {
  expect(() => readProblem(model("").replace("ENDATA", ""))).toThrow(/cut short/);
  expect(read(`${model("")}anything at all`)).toEqual(read(model("")));
});

it("takes the sense from PuLP's comment, with a warning, unless OBJSENSE gives it", () => {
  const { problem, warnings } = readProblem(`* plan\n\n*SENSE:Maximize\n${model("")}`);
  expect(problem.sense).toBe("maximize");
  expect(warnings).toEqual([expect.stringMatching(/^Line 3: the objective is maximized/)]);
  for (const text of [
    `*SENSE:Minimize\n${model("")}`,
    `*SENSE:Maximize\n${model("").replace("ROWS", "OBJSENSE MIN\nROWS")}`,
  ]) {
    expect(readProblem(text)).toMatchObject({ problem: { sense: "minimize" }, warnings: [] });
  }
});
