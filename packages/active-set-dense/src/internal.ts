// `@qp/active-set-dense/internal`: all of the code, for the other qp packages. Not for users.
export { DenseSolver } from "./dense-solver.js";
export { fitsDense } from "./engine.js";
export { denseRelaxation, releaseRelaxation } from "./relaxation.js";
export { solveDense } from "./solve-dense.js";
