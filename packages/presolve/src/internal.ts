// `@qp/presolve/internal`: all of the code, for the other qp packages. Not for users.
export { presolve } from "./presolve.js";
export {
  presolveInteger,
  type IntegerPresolve,
  type IntegerPresolveOptions,
} from "./integer/presolve-integer.js";
export { independentComponents, type Component } from "./integer/components.js";
export { roundSides } from "./integer/rounding.js";
