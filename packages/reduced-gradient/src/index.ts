export { sensitivity } from "@qp/simplex";
export { solveSparse, SparseSolver } from "./internal.js";
