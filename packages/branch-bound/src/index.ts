export { solveInteger } from "./internal.js";
