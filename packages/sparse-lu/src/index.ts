export { checkBasisFactor } from "./check-basis-factor.js";
export { SparseLU } from "./sparse-lu.js";
export type { SparseLUOptions } from "./tolerances.js";
