export { Constraint } from "./constraint.js";
export { Expression, Linear, Variable, type Condition } from "./expression.js";
export { Model, type Bounds } from "./model.js";
export { Solution } from "./solution.js";
export { dot, quadraticForm, sum, sumOfSquares } from "./sums.js";
