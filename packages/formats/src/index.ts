export type { Format, FormatName, Reading } from "./format.js";
export { readProblem, writeProblem } from "./internal.js";
export type { ReadOptions } from "./read-problem.js";
export type { WriteOptions } from "./write-problem.js";
