export type { Format, FormatName, Reading } from "./format.js";
export { MAX_FILE_SIZE } from "./limits.js";
export { readProblem, type ReadOptions } from "./read-problem.js";
export { decodeText } from "./text/decode.js";
export { writeProblem, type WriteOptions } from "./write-problem.js";
