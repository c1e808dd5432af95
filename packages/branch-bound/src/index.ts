export { solveInteger } from "./solve-integer.js";
export { Borrower } from "./sharing/borrower.js";
export { SharedSearch, type Lent } from "./sharing/shared-search.js";
export type { Assignment, Groundwork, Leftover } from "./sharing/terms.js";
