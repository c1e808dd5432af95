/** An iteration of the interior-point method. */
export interface InteriorIterationEvent {
  type: "interior-iteration";
  iteration: number;
  objective: number;
  /** The relative residuals of the constraints and of stationarity. */
  primalResidual: number;
  dualResidual: number;
  /** The mean complementarity product, μ. */
  complementarity: number;
  step: number;
}
