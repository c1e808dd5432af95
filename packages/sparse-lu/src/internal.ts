// `@qp/sparse-lu/internal`: all of the code, for the other qp packages. Not for users.
export { checkBasisFactor } from "./check-basis-factor.js";
export { SparseLU, sparseLUIn } from "./sparse-lu.js";
export type { SparseLUOptions } from "./tolerances.js";

// The memory that the factors share with their caller's own vectors and kernels.
export { Arena, type TypedArray } from "./arena.js";
