// `@qp/dense-la/internal`: all of the code, for the other qp packages. Not for users.
export type { KernelSet } from "./arena.js";
export type { Address, Kernels } from "./kernels/kernels.js";
export { Cholesky } from "./cholesky.js";
export { pivotedCholesky } from "./pivoted-cholesky.js";
export { ThinQR } from "./thin-qr.js";
export { TQ } from "./tq.js";
export { TriangularFactor } from "./triangular-factor.js";
export { Block, kernelsInUse, Workspace, type DenseVector, type IndexVector } from "./workspace.js";
export { WorkspaceTQ } from "./workspace-tq.js";
