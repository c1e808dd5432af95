// `@qp/reduced-gradient/internal`: all of the code, for the other qp packages. Not for users.
export { blankOutcome, sparseRelaxation } from "./relaxation.js";
export { primalSettingWarnings, solveByCheaperMethod, solveSparse } from "./loaded-problem.js";
export { SparseSolver } from "./sparse-solver.js";
export { solveSparseFrom } from "./solve-from-optimum.js";
