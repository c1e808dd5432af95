export { DenseSolver } from "./dense-solver.js";
export { fitsDense } from "./engine.js";
export type { ResultVectors } from "./outcome/result.js";
export { denseRelaxation } from "./relaxation.js";
export { solveDense } from "./solve-dense.js";
