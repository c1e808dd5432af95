export { Constraint, type ConstraintOptions } from "./constraint.js";
export { Expression, Linear, Variable, type Condition } from "./expression.js";
export { abs, and, max, min, norm, not, or, piecewise } from "./functions.js";
export { Model, type Bounds } from "./model.js";
export { Candidate, Solution } from "./solution.js";
export type { ModelSettings } from "./solve-sequence.js";
export { dot, quadraticForm, sum, sumOfSquares } from "./sums.js";
