// `@qp/formats/internal`: all of the code, for the other qp packages. Not for users.
export { readLpSolverModel } from "./json/lp-solver-model.js";
export { MAX_FILE_SIZE } from "./limits.js";
export { readProblem } from "./read-problem.js";
export { decodeText } from "./text/decode.js";
export { writeProblem } from "./write-problem.js";
