export { sparseRelaxation } from "./relaxation.js";
export { sensitivity } from "./sensitivity.js";
export { solveSparse, SparseSolver } from "./sparse-solver.js";
