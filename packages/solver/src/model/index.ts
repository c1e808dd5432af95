export type { Constraint } from "./constraint.js";
export type { Condition, Expression, Linear, Variable } from "./expression.js";
export { Model, type Bounds } from "./model.js";
export type { Solution } from "./solution.js";
export { dot, quadraticForm, sum, sumOfSquares } from "./sums.js";
