// `@qp/branch-bound/internal`: what `@qp/parallel` needs to share a search. Not for users.
export { solveInteger } from "./solve-integer.js";
export { Borrower } from "./sharing/borrower.js";
export { SharedSearch, type Lent } from "./sharing/shared-search.js";
export type { Assignment, Groundwork, Leftover } from "./sharing/terms.js";
