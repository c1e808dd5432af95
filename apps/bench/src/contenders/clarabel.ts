// Native Clarabel, through the `python` on the PATH. It takes continuous problems in the form
//   minimize ½x'Px + q'x   subject to   b − Ax in a product of zero, nonnegative and quadratic cones.
// Its time is the processor time of its set-up and solve, which leaves out starting and reading.
import { execFileSync } from "node:child_process";
import type { SparseMatrix } from "@qp/core";
import { Hessian, needsSearch, transpose, validate, type ValidProblem } from "@qp/core/internal";
import type { Attempt, Contender } from "./contender.js";

const PROGRAM = `
import json, sys, time, clarabel, numpy, scipy.sparse as sparse
given = json.load(sys.stdin)
n, m = len(given["q"]), len(given["b"])
matrix = lambda M, rows: sparse.csc_matrix((M["value"], (M["row"], M["column"])), (rows, n), float)
P, A = sparse.triu(matrix(given["P"], n), format="csc"), matrix(given["A"], m)
cones = [clarabel.ZeroConeT(given["zero"]), clarabel.NonnegativeConeT(given["nonnegative"])]
cones += [clarabel.SecondOrderConeT(size) for size in given["quadratic"]]
settings = clarabel.DefaultSettings()
settings.verbose, settings.time_limit, settings.max_threads = False, given["timeLimit"], 1
q, b = numpy.array(given["q"], float), numpy.array(given["b"], float)
start = time.process_time()
found = clarabel.DefaultSolver(P, q, A, b, cones, settings).solve()
seconds = time.process_time() - start
x = numpy.nan_to_num(found.x).tolist()
json.dump(dict(status=str(found.status), x=x, iterations=found.iterations, seconds=seconds), sys.stdout)
`;

const STATUSES: Record<string, string> = {
  Solved: "optimal",
  PrimalInfeasible: "infeasible",
  DualInfeasible: "unbounded",
  MaxTime: "time-limit",
  MaxIterations: "iteration-limit",
};
/** It is ended this long after the limit, which is before the measuring process is. */
const GRACE_SECONDS = 10;

type Term = [column: number, value: number];

class Triplets {
  readonly row: number[] = [];
  readonly column: number[] = [];
  readonly value: number[] = [];

  addRow(i: number, terms: Term[], scale: number): void {
    for (const [j, value] of terms) {
      this.row.push(i);
      this.column.push(j);
      this.value.push(scale * value);
    }
  }
}

function termsOf({ colStart, rowIndex, values }: SparseMatrix, k: number): Term[] {
  const indices = rowIndex.subarray(colStart[k], colStart[k + 1]);
  return Array.from(indices, (j, p) => [j, values[colStart[k] + p]]);
}

function standardForm(problem: ValidProblem): object {
  const { n, m, sign, cones = [] } = problem;
  const [P, A, b] = [new Triplets(), new Triplets(), [] as number[]];
  const H = new Hessian(problem.H).matrix();
  for (let j = 0; j < H.cols; j++) P.addRow(j, termsOf(H, j), sign);

  const rows = transpose(problem.A);
  const lower = [...problem.lower, ...problem.rowLower];
  const upper = [...problem.upper, ...problem.rowUpper];
  const addSide = (k: number, scale: number, side: number): void =>
    A.addRow(b.push(scale * side) - 1, k < n ? [[k, 1]] : termsOf(rows, k - n), scale);
  for (let k = 0; k < n + m; k++) if (lower[k] === upper[k]) addSide(k, 1, upper[k]);
  const zero = b.length;
  for (let k = 0; k < n + m; k++) {
    if (lower[k] === upper[k]) continue;
    if (lower[k] > -Infinity) addSide(k, -1, lower[k]);
    if (upper[k] < Infinity) addSide(k, 1, upper[k]);
  }
  const nonnegative = b.length - zero;
  for (const { type, columns } of cones) {
    const [u, v] = columns;
    columns.forEach((j, k) => {
      const turned: Term[] = [
        [u, Math.SQRT1_2],
        [v, k === 0 ? Math.SQRT1_2 : -Math.SQRT1_2],
      ];
      A.addRow(b.push(0) - 1, type === "rotated" && k < 2 ? turned : [[j, 1]], -1);
    });
  }
  const quadratic = cones.map(({ columns }) => columns.length);
  return { P, q: Array.from(problem.c, (cost) => sign * cost), A, b, zero, nonnegative, quadratic };
}

export const clarabel: Contender = async (problem, { timeLimit }) => {
  const valid = validate(problem);
  if (needsSearch(valid) || valid.quadraticRows) return undefined;
  const input = JSON.stringify({ ...standardForm(valid), timeLimit });
  const solve = (): Attempt => {
    const output = execFileSync("python", ["-c", PROGRAM], {
      input,
      encoding: "utf8",
      maxBuffer: Infinity,
      timeout: 1000 * (timeLimit + GRACE_SECONDS),
      killSignal: "SIGKILL",
    });
    const found: Attempt = JSON.parse(output);
    return { ...found, status: STATUSES[found.status] ?? found.status };
  };
  return { solve };
};
