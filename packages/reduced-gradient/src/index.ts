export { sparseRelaxation } from "./relaxation.js";
export { solveSparse, SparseSolver } from "./sparse-solver.js";
