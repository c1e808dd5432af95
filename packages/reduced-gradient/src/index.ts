export { sensitivity, solveSparse, SparseSolver } from "./internal.js";
