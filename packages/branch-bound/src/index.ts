export { solveInteger } from "./solve-integer.js";
export { SharedSearch, type Leftover, type SharedOutcome } from "./shared-search.js";
export type { Subtree } from "./tree/subtree.js";
