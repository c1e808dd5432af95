import type { Problem } from "@qp/core";
import { validate } from "@qp/core/internal";
import { byName, plantedProblem, sparseExample } from "@qp/testing";
import fc from "fast-check";
import loadHighs from "highs";
import { describe, expect, it } from "vitest";
import { readProblem, writeProblem, type FormatName } from "./index.js";

const highs = await loadHighs();
const INF = Infinity;
const TEXT_FORMATS = ["free-mps", "fixed-mps", "lp"] as const;

function roundTrip(problem: Problem, format: FormatName) {
  const losses: string[] = [];
  const text = writeProblem(problem, format, { onWarning: (loss) => losses.push(loss) });
  const { problem: back, warnings } = readProblem(text);
  expect(warnings).toEqual([]);
  return { text, back, losses };
}

function highsOptimum(problem: Problem, format: FormatName): number {
  const model = highs.createModel();
  model.options.set({ output_flag: false });
  model.readModel({ format: format === "lp" ? "lp" : "mps", data: writeProblem(problem, format) });
  model.run();
  const optimum = model.getObjectiveValue();
  model.dispose();
  return optimum;
}

/** Every kind of bound, as a real and as an integer; an empty column, an empty row, a free row. */
const lower = [0, 0, -INF, -INF, 2, -3, 4, 0];
const upper = [INF, 1, INF, -2, INF, -1, 4, -1];
const everyKind: Problem = {
  sense: "maximize",
  offset: -2.5,
  c: [...lower.map((_, j) => j - 1), ...lower.map(() => 0)],
  H: [
    [-2, 1],
    [1, -3],
  ],
  A: [
    [1, -1],
    [0, 0],
    [1e-7, 3],
    [2, 1],
  ].map((row) => [...row, ...Array(14).fill(0)]),
  rowLower: [-1, -INF, 3, -INF],
  rowUpper: [INF, 4, 3, INF],
  lower: [...lower, ...lower],
  upper: [...upper, ...upper],
  integer: lower.map((_, j) => 8 + j),
};

describe.each(TEXT_FORMATS)("%s", (format) => {
  it("keeps every kind of row and column", () => {
    const { back, losses } = roundTrip(everyKind, format);
    expect(byName(back)).toEqual(byName(everyKind));
    expect(losses).toEqual([]);
  });

  it("is read by highs, to the same optimum", () => {
    expect(highsOptimum(sparseExample.problem, format)).toBeCloseTo(sparseExample.objective, 2);
    const knapsack: Problem = {
      sense: "maximize",
      offset: 1,
      c: [5, 4, 3],
      A: [
        [2, 3, 1],
        [4, 1, 2],
      ],
      rowLower: [1, -INF],
      rowUpper: [7.5, 11],
      lower: [0, 0, 0],
      integer: [0, 1, 2],
      names: { columns: ["inflow", "a b", "x[1]"], rows: ["end", "1"] },
    };
    expect(highsOptimum(knapsack, format)).toBeCloseTo(17, 9); // at (0, 1, 4)
    for (let seed = 1; seed <= 5; seed++) {
      const { problem, objective } = plantedProblem(seed, { n: 8, m: 5, rank: seed % 2 ? 8 : 0 });
      expect(highsOptimum(problem, format)).toBeCloseTo(objective, 4);
    }
  });

  it("keeps the model under any names, and says when it changed one", () => {
    const tricky = [
      "",
      "RHS",
      "NAME",
      "obj",
      "end",
      "e1",
      "$a",
      "*",
      "'MARKER'",
      "x_1",
      "free",
      "a:",
      "1",
      "st",
      "inf",
      "(a",
      "BND",
    ];
    const name = fc.oneof(fc.constantFrom(...tricky), fc.string({ unit: "binary" }), fc.string());
    const pair = fc.array(name, { minLength: 2, maxLength: 2 });
    const plain = {
      c: [1, 2],
      H: [
        [1, 2],
        [2, 5],
      ],
      A: [
        [1, 2],
        [3, 4],
      ],
      rowLower: [1, 2],
      lower: [-INF, 0],
      upper: [INF, 2],
      integer: [0, 1],
    };
    const property = fc.property(pair, pair, name, name, (columns, rows, objective, title) => {
      const { back, losses } = roundTrip(
        {
          ...plain,
          names: { columns, rows, objective, problem: title, rhs: title, bounds: title },
        },
        format,
      );
      expect(byName({ ...back, names: {} })).toEqual(byName(plain));
      const isKept =
        JSON.stringify([back.names?.columns, back.names?.rows]) === JSON.stringify([columns, rows]);
      expect(isKept || losses.length > 0).toBe(true);
    });
    fc.assert(property, { numRuns: 500, seed: 1 });
  });

  it("multiplies out a factor, and splits a row whose bounds cross", () => {
    const { back, losses } = roundTrip(
      { H: { factor: [[1, 2]] }, A: [[1, 1]], rowLower: [2], rowUpper: [1] },
      format,
    );
    expect(byName(back).H).toEqual({ "x1 x1": 1, "x1 x2": 2, "x2 x1": 2, "x2 x2": 4 });
    expect(Object.values(byName(back).rows).map(([low, , high]) => [low, high])).toEqual([
      [2, INF],
      [-INF, 1],
    ]);
    expect(losses.join()).toMatch(/multiplied out/);
    expect(losses.join()).toMatch(/two rows each/);
  });

  it("keeps every digit that it can hold", () => {
    const property = fc.property(fc.double({ min: -1e19, max: 1e19, noNaN: true }), (value) => {
      const { back, losses } = roundTrip({ c: [value] }, format);
      const error = Math.abs(validate(back).c[0] - value);
      expect(losses.length > 0).toBe(error > 0);
      expect(error).toBeLessThanOrEqual(format === "fixed-mps" ? 1e-5 * Math.abs(value) : 0);
    });
    fc.assert(property, { numRuns: 300, seed: 1 });
  });
});

it("writes a range that gives back both bounds, and warns of the integers' order", () => {
  const problem = {
    A: [
      [1, 1],
      [1, 2],
    ],
    rowLower: [0.1, -1e15],
    rowUpper: [0.3, 0.125],
    integer: [1, 0],
  };
  const { back, losses } = roundTrip(problem, "mps");
  expect(byName(back).rows).toEqual(byName(problem).rows);
  expect(losses).toEqual([expect.stringMatching(/order/)]);
  expect(roundTrip(problem, "lp").back.integer).toEqual([1, 0]);
});

it("writes JSON that reads back exactly, in the layout it was given", () => {
  const problem: Problem = {
    ...everyKind,
    offset: 0.1 + 0.2,
    H: { factor: { rows: 1, cols: 2, data: [-0, 1e-300] } },
    names: { problem: 'a "b"\n', rows: ["[", "", "é", "é"] },
  };
  expect(roundTrip(problem, "json")).toMatchObject({ back: problem, losses: [] });
  const valid = validate(everyKind);
  expect(validate(roundTrip(valid, "json").back)).toEqual(valid);
});
