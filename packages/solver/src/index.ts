export { explainInfeasibility, type ExplainSettings } from "./explain/explain.js";
export { solve } from "./solve.js";

export { DenseSolver } from "@qp/active-set-dense";
export { kernelsInUse } from "@qp/dense-la";
export { sensitivity, SparseSolver } from "@qp/reduced-gradient";
export { QpError, State, verify } from "@qp/core";
export type { Problem, Result, SolverEvent, SolveSettings, Start, Status } from "@qp/core";
export type { Explanation, Matrix, Sensitivity, Vector } from "@qp/core";
export * from "./model/index.js";
