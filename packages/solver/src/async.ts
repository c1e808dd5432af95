export { createSolveAsync, solveAsync, type AsyncSettings } from "./async/solve-async.js";
