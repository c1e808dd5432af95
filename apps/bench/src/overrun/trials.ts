// Each long phase, with the calls that go through it.
import type { Problem, Settings, SolveSettings } from "@qp/core";
import { explainInfeasibility, QpError, sensitivity, solve } from "@qp/solver";
import { controlProblem, staircaseProblem } from "../scaling/families.js";
import { allInteger, chain, denseQP, scatteredLP, scatteredQP } from "./problems.js";
import { structuralStart } from "./problems.js";

export type Limits = Pick<Settings, "timeLimit" | "shouldStop">;
export type Route = (problem: Problem, limits: Limits) => unknown;

interface Trial {
  build(): Problem;
  routes: Record<string, Route>;
}

function by(settings: SolveSettings): Route {
  return (problem, limits) => solve(problem, { ...settings, ...limits });
}

const [auto, dense, interior] = [by({}), by({ method: "dense" }), by({ method: "interior" })];
const sparse = by({ method: "sparse", presolve: false });
const primal = by({ method: "sparse", presolve: false, algorithm: "primal" });
const presolved = by({ method: "sparse", presolve: true });
const densePrimal = by({ method: "dense", algorithm: "primal" });

const ranges: Route = (problem, limits) => {
  try {
    sensitivity(problem, {}, limits);
  } catch (error) {
    if (!(error instanceof QpError && error.code === "interrupted")) throw error;
  }
};

export const TRIALS: Record<string, Trial> = {
  "LU fill": {
    build: () => scatteredLP(5000, 10_000, 8),
    routes: {
      basis: by({ method: "sparse", start: structuralStart(5000, 10_000, 5000) }),
      repair: by({ method: "sparse", start: structuralStart(5000, 10_000, 6000) }),
    },
  },
  "LDL' fill": { build: () => scatteredLP(12_000, 24_000, 6), routes: { interior } },
  convexity: { build: () => scatteredQP(12_000, 12), routes: { sparse, interior } },
  "dense 1,000": { build: () => denseQP(1000, 100, 1), routes: { sparse, interior } },
  "dense 1,500": {
    build: () => denseQP(1500, 500, 1),
    routes: { auto, densePrimal, sparse, interior },
  },
  indefinite: { build: () => denseQP(1500, 500, 0.3), routes: { dense } },
  "million, scattered": {
    build: () => scatteredLP(20_000, 100_000, 10),
    routes: { presolved, sparse, primal, interior },
  },
  "million, staircase": {
    build: () => staircaseProblem(220_000),
    routes: { presolved, sparse, interior },
  },
  "million, control": { build: () => controlProblem(250_000), routes: { sparse, interior } },
  presolve: { build: () => chain(200_000, 1, 1, 1e6), routes: { presolved } },
  conflict: { build: () => chain(20_000, 1, 2, 19_000), routes: { explain: explainInfeasibility } },
  ranges: { build: () => chain(10_000, 1, 2, 1e6), routes: { ranges } },
  MILP: { build: () => allInteger(scatteredLP(2000, 10_000, 10)), routes: { auto } },
  "MILP, million": { build: () => allInteger(scatteredLP(20_000, 100_000, 10)), routes: { auto } },
  "MIQP, dense": { build: () => allInteger(denseQP(600, 0, 1)), routes: { auto } },
  "MIQP, sparse": { build: () => allInteger(scatteredQP(3000, 12)), routes: { auto } },
};
