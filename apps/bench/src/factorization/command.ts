// The rate of the sparse LDL' factorization, beside that of the dense kernel, which bounds it.
import { readFileSync } from "node:fs";
import path from "node:path";
import type { SparseMatrix } from "@qp/core";
import { allocateMatrix, Hessian, transpose, validate } from "@qp/core/internal";
import type { ValidProblem } from "@qp/core/internal";
import { Block, Workspace } from "@qp/dense-la/internal";
import { readProblem } from "@qp/formats";
import { analyze, SparseLDL, type Analysis } from "@qp/sparse-ldl/internal";
import { Command } from "commander";
import { formatSeconds, timeOnce, warmSeconds } from "../timing.js";

const DENSE_ORDER = 1000;

/** Operations per second of the dense Cholesky kernel, which takes n³/3 of them. */
function denseRate(n: number): number {
  const workspace = new Workspace(Block.size(n, n) + n);
  const [S, floors] = [workspace.matrix(n, n), workspace.vector(n)];
  const reset = (): void => {
    S.data.fill(1);
    for (let i = 0; i < n; i++) S.data[i * S.stride + i] = n;
  };
  const solve = (): number =>
    workspace.kernels.cholesky(0, n, n, S.address, S.stride, floors.address);
  return n ** 3 / 3 / warmSeconds({ reset, solve });
}

/** K = [H A'; A 0], which the interior method factorizes. */
function kktMatrix({ n, m, A, H: given }: ValidProblem): SparseMatrix {
  const [H, rows] = [new Hessian(given).matrix(), transpose(A)];
  const K = allocateMatrix(n + m, n + m, H.values.length + 2 * A.values.length);
  let end = 0;
  const copy = (M: SparseMatrix, j: number, shift: number): void => {
    for (let p = M.colStart[j]; p < M.colStart[j + 1]; p++) {
      K.rowIndex[end] = M.rowIndex[p] + shift;
      K.values[end++] = M.values[p];
    }
  };
  for (let k = 0; k < n + m; k++) {
    if (k < H.cols) copy(H, k, 0);
    if (k < n) copy(A, k, n);
    else copy(rows, k - n, 0);
    K.colStart[k + 1] = end;
  }
  return K;
}

function measure(file: string, dense: number): object {
  const problem = validate(readProblem(readFileSync(file)).problem);
  const K = kktMatrix(problem);
  let analysis!: Analysis;
  const ordering = timeOnce({ solve: () => (analysis = analyze(K) as Analysis) });
  const ldl = new SparseLDL(K, analysis);
  const diagonal = new Float64Array(K.cols).fill(1e6).fill(-1, problem.n);
  const seconds = warmSeconds({ solve: () => ldl.factorize(diagonal) });
  const { nonzeros, operations } = analysis.size;
  return {
    problem: path.basename(file),
    nonzeros,
    operations: operations.toExponential(1),
    ordering: formatSeconds(ordering),
    factorization: formatSeconds(seconds),
    "Gflop/s": +(operations / seconds / 1e9).toFixed(1),
    "dense Gflop/s": +(dense / 1e9).toFixed(1),
  };
}

export function factorizationCommand(): Command {
  return new Command("factorization")
    .description(
      "the rate of the sparse LDL' on each model's KKT matrix, beside the dense kernel's",
    )
    .argument("<files...>", "LPs or QPs")
    .action((files: string[]) => {
      const dense = denseRate(DENSE_ORDER);
      console.table(files.map((file) => measure(file, dense)));
    });
}
