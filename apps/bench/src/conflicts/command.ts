// `bench conflicts`: explains each infeasible model of a folder, and then checks the conflict from
// outside. It must be infeasible, and feasible without any one of its members, by `solve` and `highs`.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import type { ConstraintBound, Problem } from "@qp/core";
import { allocateMatrix, transpose, validate, type ValidProblem } from "@qp/core/internal";
import { readProblem } from "@qp/formats";
import { explainInfeasibility, solve } from "@qp/solver";
import { CONTENDERS } from "../contenders/index.js";

interface Flags {
  only: RegExp;
  timeLimit: number;
}

type Judge = (problem: Problem) => Promise<string>;

/** The problem of satisfying just these bounds. It has no rows but theirs. */
function problemOf({ n, A }: ValidProblem, conflict: ConstraintBound[]): Problem {
  const rows = [...new Set(conflict.filter(({ of }) => of === "row").map(({ index }) => index))];
  const all = transpose(A);
  const chosen = allocateMatrix(n, rows.length, A.values.length);
  rows.forEach((i, k) => {
    const [from, to] = [all.colStart[i], all.colStart[i + 1]];
    chosen.rowIndex.set(all.rowIndex.subarray(from, to), chosen.colStart[k]);
    chosen.values.set(all.values.subarray(from, to), chosen.colStart[k]);
    chosen.colStart[k + 1] = chosen.colStart[k] + to - from;
  });
  const free = (length: number): Record<ConstraintBound["side"], Float64Array> => ({
    lower: new Float64Array(length).fill(-Infinity),
    upper: new Float64Array(length).fill(Infinity),
  });
  const [ofVariables, ofRows] = [free(n), free(rows.length)];
  for (const { of, index, side, value } of conflict) {
    if (of === "row") ofRows[side][rows.indexOf(index)] = value;
    else ofVariables[side][index] = value;
  }
  return { A: transpose(chosen), ...ofVariables, rowLower: ofRows.lower, rowUpper: ofRows.upper };
}

/** How the judge disagrees, if it does. */
async function dissent(
  judge: Judge,
  problem: ValidProblem,
  conflict: ConstraintBound[],
): Promise<string> {
  const whole = await judge(problemOf(problem, conflict));
  const counts = new Map<string, number>();
  for (const member of conflict) {
    const status = await judge(
      problemOf(
        problem,
        conflict.filter((other) => other !== member),
      ),
    );
    if (status !== "optimal") counts.set(status, (counts.get(status) ?? 0) + 1);
  }
  const faults = [...counts].map(([status, count]) => `${count} less one ${status}`);
  return [...(whole === "infeasible" ? [] : [`whole ${whole}`]), ...faults].join(", ");
}

async function run(folder: string, { only, timeLimit }: Flags): Promise<void> {
  const highs = await CONTENDERS.highs();
  const ours: Judge = async (problem) => solve(problem, { timeLimit }).status;
  const theirs: Judge = async (problem) =>
    (await highs(problem, { timeLimit, settings: {} }))?.solve().status ?? "refused";
  for (const file of readdirSync(folder).filter((name) => only.test(name))) {
    const problem = validate(readProblem(readFileSync(join(folder, file))).problem);
    const { status, conflict, irreducible, seconds } = explainInfeasibility(problem, { timeLimit });
    const found = `${file.padEnd(18)}${seconds.toFixed(2).padStart(6)} s${String(conflict.length).padStart(6)} bounds`;
    if (!irreducible) {
      console.log(`${found}  ${status}, not shown irreducible`);
      if (seconds < timeLimit) process.exitCode = 1;
      continue;
    }
    const [own, peer] = [
      await dissent(ours, problem, conflict),
      await dissent(theirs, problem, conflict),
    ];
    console.log(`${found}  qp: ${own || "agrees"}; highs: ${peer || "agrees"}`);
    if (own) process.exitCode = 1;
  }
}

export function conflictsCommand(): Command {
  return new Command("conflicts")
    .description("check that explainInfeasibility's sets are infeasible and irreducible")
    .argument("<folder>", "of infeasible LP files")
    .option("--only <pattern>", "only the files that match", (text) => new RegExp(text), /./)
    .option("--time-limit <seconds>", "for each explanation", Number, 60)
    .action(run);
}
