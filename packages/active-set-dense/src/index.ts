export { DenseSolver, solveDense } from "./internal.js";
export type { ResultVectors } from "./outcome/result.js";
