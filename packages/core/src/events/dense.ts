/** A constraint that joined or left the working set. An artificial one is numbered among its kind. */
export interface WorkingSetChange {
  index: number;
  kind: "lower" | "upper" | "equality" | "temporary" | "artificial";
}

/** The dense solver's vectors and factors at an iteration, for reading only. */
export interface DenseIterate {
  x: Float64Array;
  rowActivity: Float64Array;
  /** Of the variables and then the rows. */
  states: Int8Array;
  multipliers: Float64Array;
  artificialMultipliers: Float64Array;
  /** The triangular factors of the working rows and of the reduced Hessian, by rows. */
  T: Float64Array[];
  R: Float64Array[];
  diagonalT: Float64Array;
  diagonalR: Float64Array;
}

/** An iteration of the dense solver. Iteration 0 is its starting point. */
export interface DenseIterationEvent {
  type: "dense-iteration";
  algorithm: "primal" | "dual";
  iteration: number;
  released?: WorkingSetChange;
  added?: WorkingSetChange;
  step: number;
  /** The number and the sum of the infeasibilities. */
  violations: number;
  infeasibility: number;
  objective: number;
  /** Working bounds, working rows, artificial constraints, and the dimension left: that of Zᵣ. */
  workingBounds: number;
  workingRows: number;
  artificials: number;
  freedom: number;
  /** ‖Zᵣ'g‖. */
  reducedGradientNorm: number;
  /** Multipliers of the wrong sign, and that of the released constraint. */
  nonoptimal?: number;
  releasedMultiplier?: number;
  /** Estimates of the condition of T and, for QP, of R. */
  conditionT: number;
  conditionR?: number;
  /** μ, when the reduced Hessian is not positive definite. */
  curvature?: number;
  /** Builds the vectors and factors. Valid only during the listener's call. */
  iterate(): DenseIterate;
}

/** Working constraints were put back exactly on their bounds. */
export interface DenseCorrectionEvent {
  type: "dense-correction";
  iteration: number;
  reason: "reset" | "refinement" | "refactorization";
  /** How many variables were moved onto their bounds. */
  moved: number;
}
