export { solveInteger } from "./solve-integer.js";
