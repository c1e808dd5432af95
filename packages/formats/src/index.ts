export type { Format, FormatName, Reading } from "./format.js";
export { readProblem, type ReadOptions } from "./read-problem.js";
export { decodeText } from "./text/decode.js";
