export type { PrimalDual } from "./postsolve.js";
export { presolve, type Presolved } from "./presolve.js";
