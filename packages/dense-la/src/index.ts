export type { KernelSet } from "./arena.js";
export type { Address, Kernels } from "./kernels/kernels.js";
export { pivotedCholesky, type PivotLimits } from "./pivoted-cholesky.js";
export { TriangularFactor } from "./triangular-factor.js";
export { Block, Workspace } from "./workspace.js";
