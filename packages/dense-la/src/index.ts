export { Cholesky, kernelsInUse, TQ, TriangularFactor } from "./internal.js";
export type { PivotLimits } from "./pivoted-cholesky.js";
