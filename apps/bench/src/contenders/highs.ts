// The npm package `highs`, through its array interface, so that it parses nothing.
import type { SparseMatrix } from "@qp/core";
import { conicField, logicField, Hessian, validate, type ValidProblem } from "@qp/core/internal";
import loadHighs, { type HessianInput, type ModelData, type ObjectiveSense } from "highs";
import { earlyClock, type Attempt, type Contender } from "./contender.js";

/** The lower triangle of H, padded to n columns. */
function lowerTriangle(H: SparseMatrix, n: number): HessianInput {
  const [starts, indices, values]: number[][] = [[0], [], []];
  for (let j = 0; j < n; j++) {
    for (let p = H.colStart[j]; j < H.cols && p < H.colStart[j + 1]; p++) {
      if (H.rowIndex[p] < j) continue;
      indices.push(H.rowIndex[p]);
      values.push(H.values[p]);
    }
    starts.push(values.length);
  }
  return {
    format: "triangular",
    dimension: n,
    starts: Int32Array.from(starts),
    indices: Int32Array.from(indices),
    values: Float64Array.from(values),
  };
}

export function highsModel(problem: ValidProblem): ModelData {
  const { n, m, A, H } = problem;
  const integrality = new Int32Array(n);
  for (const j of problem.integer) integrality[j] = 1;
  return {
    numCols: n,
    numRows: m,
    sense: problem.sign as ObjectiveSense,
    offset: problem.offset,
    colCost: problem.c,
    colLower: problem.lower,
    colUpper: problem.upper,
    rowLower: problem.rowLower,
    rowUpper: problem.rowUpper,
    matrix: {
      format: "csc",
      numRows: m,
      numCols: n,
      starts: A.colStart,
      indices: A.rowIndex,
      values: A.values,
    },
    ...(problem.integer.length > 0 && { integrality }),
    ...(H && { hessian: lowerTriangle(new Hessian(H).matrix(), n) }),
  };
}

export const highs: Contender = async (given, { timeLimit }) => {
  const problem = validate(given);
  if (logicField(problem) || conicField(problem)) return undefined;
  const isInteger = problem.integer.length > 0;
  if (isInteger && problem.H) return undefined;
  const library = await loadHighs();
  const data = highsModel(problem);
  const statuses = Object.entries(library.constants.modelStatus);
  // The gaps are our defaults, so that both searches prove the same thing.
  const options = {
    output_flag: false,
    time_limit: timeLimit,
    ...(isInteger && { mip_rel_gap: 1e-6, mip_abs_gap: 1e-9 }),
  };

  const solve = (): Attempt => {
    const isEarly = earlyClock();
    return library.withModel(data, (model) => {
      model.options.set(options);
      let early: Attempt["early"];
      const { modelStatus } = model.run({
        [library.constants.callbackType.mipImprovingSolution]: ({ data }) => {
          if (isEarly()) early = data.mip_solution;
        },
      });
      const count = (name: string): number => Math.max(0, Number(model.info.get(name)));
      return {
        status: statuses.find(([, code]) => code === modelStatus)?.[0] ?? String(modelStatus),
        x: model.getSolution().colValue,
        iterations: count(problem.H ? "qp_iteration_count" : "simplex_iteration_count"),
        ...(isInteger && {
          nodes: count("mip_node_count"),
          bound: Number(model.info.get("mip_dual_bound")),
          early,
        }),
      };
    });
  };
  return { solve };
};
