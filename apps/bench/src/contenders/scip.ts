// The native program `scip`, through an LP file. Its time is the processor time that it reports for
// the solve, which leaves out starting and reading.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { validate } from "@qp/core/internal";
import { writeProblem } from "@qp/formats";
import { EARLY_SECONDS, type Attempt, type Contender } from "./contender.js";
import { inTemporaryFolder } from "./native.js";

const STATUSES: Record<string, string> = {
  "optimal solution found": "optimal",
  "gap limit reached": "optimal",
  "time limit reached": "time-limit",
};
/** It prints times in hundredths of a second, so one that it gives as 0 is taken for this. */
const LEAST_SECONDS = 0.005;
/** It is ended this long after the limit, which is before the measuring process is. */
const GRACE_SECONDS = 10;
const INFINITE = 1e20;

/** The search is interrupted once, for its early solution. The gaps are our defaults. */
function script(timeLimit: number): string[] {
  return [
    "set timing clocktype 1",
    "set display freq -1",
    "set limits gap 1e-6",
    "set limits absgap 1e-9",
    "read model.lp",
    `set limits time ${Math.min(EARLY_SECONDS, timeLimit)}`,
    "optimize",
    "write solution early.sol",
    `set limits time ${timeLimit}`,
    "optimize",
    "write solution last.sol",
    "display statistics",
    "quit",
  ];
}

/** A solution file lists the nonzero variables. Undefined if it holds no solution. */
function readSolution(file: string, n: number): Float64Array | undefined {
  const text = readFileSync(file, "utf8");
  if (!text.includes("objective value:")) return undefined;
  const x = new Float64Array(n);
  for (const [, j, value] of text.matchAll(/^x(\d+)\s+(\S+)/gm)) x[Number(j)] = Number(value);
  return x;
}

export const scip: Contender = async (problem, { timeLimit }) => {
  const { n, offset } = validate(problem);
  const columns = Array.from({ length: n }, (_, j) => `x${j}`);
  const model = writeProblem({ ...problem, offset: 0, names: { columns } }, "lp");

  const solveIn = (folder: string): Attempt => {
    writeFileSync(path.join(folder, "model.lp"), model);
    const log = execFileSync("scip", ["-c", script(timeLimit).join(" ")], {
      cwd: folder,
      encoding: "utf8",
      maxBuffer: Infinity,
      timeout: 1000 * (timeLimit + GRACE_SECONDS),
      killSignal: "SIGKILL",
    });
    const last = (pattern: RegExp): string => [...log.matchAll(pattern)].at(-1)?.[1] ?? "";
    const ending = last(/^SCIP Status.*\[(.*)\]/gm);
    if (ending === "") throw new Error("scip could not read the model.");
    const bound = Number(last(/^Dual Bound\s+: (\S+)/gm));
    return {
      status: STATUSES[ending] ?? ending,
      x: readSolution(path.join(folder, "last.sol"), n) ?? [],
      early: readSolution(path.join(folder, "early.sol"), n),
      iterations: [...log.matchAll(/^ {2}(?:primal|dual) LP\s+:\s+\S+\s+\S+\s+(\d+)/gm)].reduce(
        (sum, [, count]) => sum + Number(count),
        0,
      ),
      nodes: Number(last(/^Solving Nodes\s+: (\d+)/gm)),
      bound: Math.abs(bound) < INFINITE ? offset + bound : bound * Infinity,
      seconds: Math.max(LEAST_SECONDS, Number(last(/^Solving Time \(sec\) : (\S+)/gm))),
    };
  };
  return { solve: () => inTemporaryFolder(solveIn) };
};
