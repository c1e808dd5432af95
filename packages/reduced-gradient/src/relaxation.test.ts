import { State } from "@qp/core";
import { SafeBound, seededRandom, transpose, validate } from "@qp/core/internal";
import { SparseLU } from "@qp/sparse-lu";
import { expectClose, plantedProblem } from "@qp/testing";
import { describe, expect, test } from "vitest";
import { solveSparse } from "./index.js";
import { sparseRelaxation } from "./internal.js";

const NO_CUTOFF = { cutoff: Infinity };

describe.each([0, 4, 30])("with H of rank %i", (rank) => {
  const { problem } = plantedProblem(11, { n: 30, m: 18, rank, density: 0.3 });

  test("along any walk through bounds and saved states, outcomes and bounds are true", () => {
    const random = seededRandom(5);
    const relaxation = sparseRelaxation(validate(problem));
    const root = relaxation.solve(NO_CUTOFF).x.slice();
    const saved = [relaxation.save()];
    const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
    const seen = new Set();
    for (let step = 0; step < 400; step++) {
      for (let j = 0; j < 30; j++) {
        if (random() < 0.4) [lower[j], upper[j]] = [problem.lower[j], problem.upper[j]];
        if (random() < 0.02) lower[j] = Math.min(upper[j], root[j] + random());
        if (random() < 0.02) upper[j] = Math.max(lower[j], root[j] - random());
        relaxation.setBounds(j, lower[j], upper[j]);
      }
      if (step % 50 === 49) {
        for (let j = 0; j < 30; j++) relaxation.setBounds(j, (lower[j] = 9), (upper[j] = 9));
      }
      if (random() < 0.3) relaxation.restore(saved[Math.floor(random() * saved.length)]);
      const fresh = solveSparse({ ...problem, lower, upper }, { algorithm: "primal" });
      const optimum = fresh.status === "optimal" ? fresh.objective : Infinity;
      const cutoff = step % 3 === 0 && optimum < Infinity ? optimum - 0.01 : Infinity;
      const outcome = relaxation.solve({ cutoff, iterations: step % 7 ? undefined : 1 });
      const { status, bound, proof, x } = outcome;
      const node = validate({ ...problem, lower, upper });
      expect(proof !== undefined).toBe(status === "infeasible" || status === "cutoff");
      if (status === "infeasible")
        expect(new SafeBound().provesInfeasible(node, proof, x)).toBe(true);
      if (status === "cutoff" && rank === 0) {
        expect(new SafeBound().lowerBound(node, node, proof, x)).toBeGreaterThan(cutoff);
      }
      seen.add(status);
      expect(bound).toBeLessThanOrEqual(optimum + 1e-6);
      if (status === "cutoff") expect(bound).toBeGreaterThan(cutoff);
      else if (status !== "iteration-limit") expect(status).toBe(fresh.status);
      if (status === "optimal") expectClose([bound], [optimum], 1e-7);
      saved.push(relaxation.save());
    }
    expect([...seen].sort()).toEqual(["cutoff", "infeasible", "iteration-limit", "optimal"]);
  });

  test("a tableau row has 1 on its own variable and 0 on the other basic ones", () => {
    const relaxation = sparseRelaxation(validate(problem));
    relaxation.solve(NO_CUTOFF);
    const { columnState } = relaxation.save();
    const basic = [...columnState.keys()].filter((j) => columnState[j] === State.Inactive);
    const y = new Float64Array(18);
    expect(relaxation.cuts.tableauRow(basic[0], y)).toBe(true);
    const row = basic.map((j) => problem.A.reduce((sum, a, i) => sum + y[i] * a[j], 0));
    expectClose(
      row,
      basic.map((_, k) => +(k === 0)),
      1e-9,
    );
    expect(relaxation.cuts.tableauRow(columnState.indexOf(State.AtLower), y)).toBe(false);
  });

  test("a cut raises the bound until it is deleted", () => {
    const relaxation = sparseRelaxation(validate(problem));
    const { bound, x } = relaxation.solve(NO_CUTOFF);
    const cut = validate({ A: [problem.c.map((_, j) => 1 + (j % 3))] });
    const level = x.reduce((sum, value, j) => sum + value * (1 + (j % 3)), 0.5);
    relaxation.cuts.addRows({
      transposed: transpose(cut.A),
      lower: Float64Array.of(level),
      upper: cut.rowUpper,
    });
    const expected = solveSparse({
      ...problem,
      A: [...problem.A, [...cut.A.values]],
      rowLower: [...problem.rowLower, level],
      rowUpper: [...problem.rowUpper, Infinity],
    });
    expectClose([relaxation.solve(NO_CUTOFF).bound], [expected.objective], 1e-7);
    relaxation.cuts.deleteRows([18]);
    expectClose([relaxation.solve(NO_CUTOFF).bound], [bound], 1e-7);
  });
});

test("an optimum beyond the infinite step is not called unbounded", () => {
  const relaxation = sparseRelaxation(validate({ H: [[1e-15]], c: [-1e6] }));
  expect(relaxation.solve(NO_CUTOFF).status).not.toBe("unbounded");
  expect(sparseRelaxation(validate({ c: [-1] })).solve(NO_CUTOFF).status).toBe("unbounded");
});

test("a reduced cost within its tolerance hides no gain over a wide range", () => {
  const problem = { c: [1e6, -1e-8], A: [[1, 1]], rowUpper: [2e6], lower: [0, 0], upper: [1, 1e6] };
  const start = { columnState: [State.AtLower, State.AtLower], rowState: [State.Inactive] };
  const { status, bound } = sparseRelaxation(validate(problem), { start }).solve(NO_CUTOFF);
  expect(status).toBe("optimal");
  expectClose([bound], [-0.01], 1e-9);
});

describe("re-solving an LP", () => {
  const { problem } = plantedProblem(4, { n: 200, m: 120, rank: 0, density: 0.04 });

  test("costs no work when nothing has changed, and heeds a limit on work", () => {
    const relaxation = sparseRelaxation(validate(problem));
    const { work, bound } = { ...relaxation.solve(NO_CUTOFF) };
    expect(relaxation.solve(NO_CUTOFF)).toMatchObject({ work: 0, iterations: 0, bound });
    const limited = sparseRelaxation(validate(problem)).solve({ ...NO_CUTOFF, work: work / 4 });
    expect(limited.status).toBe("iteration-limit");
    expect(limited.work).toBeLessThan(work / 2);
    expect(limited.bound).toBeLessThanOrEqual(bound);
  });

  test("comes back from a trial without factorizing, to the same optimum", () => {
    let factorizations = 0;
    const onEvent = ({ type }) => (factorizations += +(type === "factorization"));
    const relaxation = sparseRelaxation(validate(problem), { onEvent });
    const { objective, x } = structuredClone(relaxation.solve(NO_CUTOFF));
    const start = relaxation.save();
    const basic = [...x.keys()].filter((j) => start.columnState[j] === State.Inactive).slice(0, 40);
    factorizations = 0;
    for (const j of basic) {
      relaxation.setBounds(j, x[j] - 1, x[j] - 0.5);
      relaxation.solve({ ...NO_CUTOFF, iterations: 15 });
      relaxation.setBounds(j, problem.lower[j], problem.upper[j]);
      relaxation.restore(start);
    }
    expect(factorizations).toBeLessThan(basic.length / 4);
    const again = relaxation.solve(NO_CUTOFF);
    expect(again.iterations).toBe(0);
    expectClose([again.objective], [objective], 1e-12);
  });
});

test.each([0, 20])(
  "the kernels give the same bits as WebAssembly and as TypeScript (rank %i)",
  (rank) => {
    const { problem, x } = plantedProblem(6, {
      n: 90,
      m: 70,
      rank,
      density: 0.15,
      degenerate: 0.4,
    });
    // A custom LU is given ordinary arrays, on which every kernel runs as TypeScript.
    const basisFactor = () => new SparseLU({ factorTolerance: 10 });
    const [fast, plain] = [{}, { basisFactor }].map((settings) => {
      const random = seededRandom(2);
      const relaxation = sparseRelaxation(validate({ ...problem, integer: [0] }), settings);
      const saved = [relaxation.save()];
      return Array.from({ length: 60 }, () => {
        for (let t = 0; t < 10; t++) {
          const j = Math.floor(90 * random());
          const [below, above] = [0, 0].map(() => [0, 1, 1, Infinity][Math.floor(4 * random())]);
          relaxation.setBounds(j, x[j] - below, x[j] + Math.min(2, above));
        }
        if (random() < 0.5)
          relaxation.restore(saved.at(-1 - Math.floor(random() ** 3 * saved.length)));
        const { status, bound, work, rowDual } = relaxation.solve(NO_CUTOFF);
        saved.push(relaxation.save());
        return [status, bound, work, ...rowDual];
      });
    });
    expect(fast).toEqual(plain);
  },
);
