import { State } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { expectClose } from "@qp/testing";
import loadHighs from "highs";
import { expect, test } from "vitest";
import { sensitivity, solveSparse } from "./index.js";

/** Random data, so that no vertex is degenerate. */
function packing(seed) {
  const random = seededRandom(seed);
  const draw = (length, size) => Array.from({ length }, () => size * (0.1 + random()));
  const sign = seed % 2 ? 1 : -1;
  return {
    sense: sign > 0 ? "maximize" : "minimize",
    c: draw(9, 5 * sign),
    A: Array.from({ length: 6 }, (_, i) => draw(9, 3 ** i)),
    rowLower: Array(6).fill(-Infinity),
    rowUpper: draw(6, 1).map((b, i) => (4 + b) * 3 ** i),
    lower: Array(9).fill(0),
    upper: draw(9, 2),
  };
}

const clip = (value) => Math.max(-1e9, Math.min(1e9, value));

test("just inside a range the states stay, and just outside they change", () => {
  for (let seed = 0; seed < 6; seed++) {
    const problem = packing(seed);
    const result = solveSparse(problem);
    const states = (r) => [r.status, ...r.columnState, ...r.rowState];
    for (const [field, { from, to }] of Object.entries(sensitivity(problem, result))) {
      const at = (k, value) =>
        states(solveSparse({ ...problem, [field]: problem[field].with(k, value) }));
      for (let k = 0; k < from.length; k++) {
        for (const [end, outward] of [
          [from[k], -1e-3],
          [to[k], 1e-3],
        ]) {
          if (!Number.isFinite(end)) continue;
          const nudge = outward * Math.max(1, Math.abs(end));
          if (to[k] - from[k] > Math.abs(nudge)) expect(at(k, end - nudge)).toEqual(states(result));
          expect(at(k, end + nudge)).not.toEqual(states(result));
        }
      }
    }
  }
});

test("the ranges of the costs and of the binding rows are those of highs", async () => {
  const highs = await loadHighs();
  for (let seed = 0; seed < 20; seed++) {
    const problem = packing(seed);
    const result = solveSparse(problem);
    const ours = sensitivity(problem, result);
    const model = {
      numCols: 9,
      numRows: 6,
      sense: problem.sense === "maximize" ? -1 : 1,
      colCost: problem.c,
      colLower: problem.lower,
      colUpper: problem.upper,
      rowLower: problem.rowLower,
      rowUpper: problem.rowUpper,
      matrix: {
        format: "csr",
        numRows: 6,
        numCols: 9,
        starts: Array.from({ length: 7 }, (_, i) => 9 * i),
        indices: Array.from({ length: 54 }, (_, p) => p % 9),
        values: problem.A.flat(),
      },
    };
    const theirs = highs.withModel(model, (m) => {
      m.options.set({ output_flag: false, presolve: "off" });
      m.run();
      return m.getRanging();
    });
    expectClose(ours.c.from.map(clip), theirs.colCostDown.value.slice(0, 9).map(clip), 1e-8);
    expectClose(ours.c.to.map(clip), theirs.colCostUp.value.slice(0, 9).map(clip), 1e-8);
    const binding = (values) =>
      values.filter((_, i) => result.rowState[i] === State.AtUpper).map(clip);
    expectClose(binding(ours.rowUpper.from), binding(theirs.rowBoundDown.value), 1e-8);
    expectClose(binding(ours.rowUpper.to), binding(theirs.rowBoundUp.value), 1e-8);
  }
});

test("only an LP with an optimum has ranges", () => {
  expect(() => sensitivity({ H: [[1]] }, {})).toThrow(/for LP/);
  expect(() => sensitivity({ c: [1] }, {})).toThrow(/unbounded/);
});
