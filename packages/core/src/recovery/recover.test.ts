import { expect, it } from "vitest";
import { Budget } from "../budget.js";
import { conclude } from "../conclude.js";
import { validate } from "../validate/validate.js";
import { recover } from "./recover.js";
import { CorrectionProblem } from "./refinement.js";

it.each([{ infiniteBound: 1e6 }, { sense: "minimize" }, { problemType: "lp" }, { hessianRows: 0 }])(
  "a method that is given %j does not read a correction problem again",
  (settings) => {
    const problem = validate({ c: [1], A: [[1]], rowLower: [1], lower: [0], upper: [1e5] });
    const wrong = { status: "optimal", x: Float64Array.of(0.999), iterations: 0, warnings: [] };
    const seen: unknown[] = [];
    const solve = (correction, overrides) => {
      seen.push(validate(correction, { ...settings, ...overrides }));
      return conclude(correction, { ...wrong, status: "numerical-error" }, {});
    };
    recover(problem, wrong, { retry: () => undefined, solve }, settings, new Budget({}));
    expect(seen.length).toBeGreaterThan(0);
    for (const read of seen) expect(read).toBeInstanceOf(CorrectionProblem);
  },
);
