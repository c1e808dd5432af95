// What it costs to add a few violated rows to a solved LP and solve again, beside a cold solve.
import { readFileSync } from "node:fs";
import type { Problem } from "@qp/core";
import { seededRandom, transpose, validate, ValidProblem } from "@qp/core/internal";
import { readProblem } from "@qp/formats";
import { SparseSolver } from "@qp/reduced-gradient";
import { sparseRelaxation } from "@qp/reduced-gradient/internal";
import { Command } from "commander";
import { staircaseProblem } from "../scaling/families.js";
import { formatSeconds, processorSeconds } from "../timing.js";

const ENTRIES_PER_ROW = 10;
const COLD_SOLVES = 3;
const ROUNDS = 15;

/** One way to keep an LP between solves. `solve` returns x, and throws unless it is optimal. */
interface Kept {
  addRows(rows: ValidProblem): void;
  deleteRows(rows: number[]): void;
  solve(): Float64Array;
}

function requireOptimal({ status, x }: { status: string; x: Float64Array }): Float64Array {
  if (status !== "optimal") throw new Error(`A solve ended as ${status}.`);
  return x;
}

const WAYS: Record<string, (problem: ValidProblem) => Kept> = {
  SparseSolver(problem) {
    const solver = new SparseSolver(problem);
    return {
      addRows: (rows) => solver.addRows(rows),
      deleteRows: (rows) => solver.deleteRows(rows),
      solve: () => requireOptimal(solver.solve()),
    };
  },
  Relaxation(problem) {
    const relaxation = sparseRelaxation(problem);
    return {
      addRows: ({ A, rowLower: lower, rowUpper: upper }) =>
        relaxation.cuts?.addRows({ transposed: transpose(A), lower, upper }),
      deleteRows: (rows) => relaxation.cuts?.deleteRows(rows),
      solve: () => requireOptimal(relaxation.solve({ cutoff: Infinity })),
    };
  },
};

/** Rows that each ask a sum of variables that are above their lower bounds to fall by a hundredth. */
function violatedRows(
  { n, lower }: ValidProblem,
  x: Float64Array,
  count: number,
  random: () => number,
): ValidProblem {
  const above = [...x.keys()].filter((j) => x[j] > lower[j] + 1e-3 && lower[j] > -Infinity);
  const A = Array.from({ length: count }, () => new Float64Array(n));
  const rowUpper = A.map((row) => {
    for (let t = 0; t < ENTRIES_PER_ROW; t++) row[above[Math.floor(random() * above.length)]] = 1;
    return above.reduce((sum, j) => sum + row[j] * (x[j] - 0.01 * (x[j] - lower[j])), 0);
  });
  return validate({ A, rowUpper });
}

const median = (times: number[]): number => times.sort((a, b) => a - b)[times.length >> 1];

function measure(name: string, given: Problem, count: number): object[] {
  const valid = validate(given);
  const c = valid.c.map((cost) => valid.sign * cost);
  const problem = new ValidProblem({ ...valid, c, sense: "minimize", integer: [] });
  return Object.entries(WAYS).map(([way, keep]) => {
    const random = seededRandom(1);
    const lp = keep(problem);
    const x = lp.solve().slice();
    const solveCold = (): number => processorSeconds(() => keep(problem).solve());
    const cold = median(Array.from({ length: COLD_SOLVES }, solveCold));
    const solveAgain = (): number => {
      const rows = violatedRows(problem, x, count, random);
      const seconds = processorSeconds(() => {
        lp.addRows(rows);
        lp.solve();
      });
      lp.deleteRows(Array.from({ length: count }, (_, t) => problem.m + t));
      lp.solve();
      return seconds;
    };
    const again = median(Array.from({ length: ROUNDS }, solveAgain));
    return {
      problem: name,
      rows: problem.m,
      way,
      cold: formatSeconds(cold),
      again: formatSeconds(again),
      share: `${((100 * again) / cold).toFixed(1)}%`,
    };
  });
}

function run(files: string[], { add }: { add: number }): void {
  const rows = files.flatMap((file) => measure(file, readProblem(readFileSync(file)).problem, add));
  console.table(files.length > 0 ? rows : measure("staircase", staircaseProblem(10_000), add));
}

export function addRowsCommand(): Command {
  return new Command("add-rows")
    .description("adding violated rows to a solved LP and solving again, beside a cold solve")
    .argument("[files...]", "LPs to use in place of a staircase LP of 10,000 rows")
    .option("--add <count>", "the rows added each time", Number, 10)
    .action(run);
}
