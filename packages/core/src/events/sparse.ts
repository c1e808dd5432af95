import type { FactorStatistics } from "../basis-factor.js";

/** An iteration of the sparse solver. */
export interface SparseIterationEvent {
  type: "sparse-iteration";
  algorithm: "primal" | "dual";
  iteration: number;
  step: number;
  /** The number and the sum of the infeasibilities. */
  violations: number;
  infeasibility: number;
  objective: number;
  /** The pricing segment, and the reduced gradient of the variable it chose. */
  segment?: number;
  reducedGradient?: number;
  /** The variable that left its bound, and the one that ceased to be superbasic. */
  entering?: number;
  leavingSuperbasics?: number;
  /** The variable that left the basis for a bound, or in a swap with a superbasic. */
  leavingBasis?: number;
  swappedFromBasis?: number;
  pivot?: number;
  /** Absent when a custom factorization keeps no statistics. */
  factor?: FactorStatistics;
  /** For QP: the norm of the superbasics' reduced gradient, their number, and cond(Z'HZ). */
  reducedGradientNorm?: number;
  superbasics?: number;
  conditionHessian?: number;
}

/** Why the basis was factorized afresh. */
export type FactorizationReason =
  "first" | "updates" | "fill" | "storage" | "residuals" | "inconsistent" | "repair";

/** The sparse solver has factorized its basis. */
export interface FactorizationEvent {
  type: "factorization";
  /** 1 for the first. */
  count: number;
  reason: FactorizationReason;
  iteration: number;
  /** The columns of the matrix, by kind. */
  nonlinear: number;
  linear: number;
  slacks: number;
  nonzeros: number;
  largestEntry: number;
  /** True for the factorization of (B S)' that picks a better basis. */
  rectangular: boolean;
  factor?: FactorStatistics;
}

/** The columns of the first basis, by how they were chosen. */
export interface CrashEvent {
  type: "crash";
  slacks: number;
  free: number;
  preferred: number;
  unit: number;
  double: number;
  triangle: number;
  pad: number;
}

/** The solver works on diag(rowScale) · A · diag(columnScale). */
export interface ScalingEvent {
  type: "scaling";
  /** The worst ratio of entries within a column, before scaling and after each pass. */
  columnRatios: number[];
  rowScale: Float64Array;
  columnScale: Float64Array;
}
