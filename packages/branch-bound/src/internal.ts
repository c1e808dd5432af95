// `@qp/branch-bound/internal`: how a search gives open nodes away and takes them in, which is what
// `@qp/parallel` needs to share it. Not for users.
export { solveInteger } from "./solve-integer.js";
export { PausableSearch } from "./subtrees/pausable-search.js";
export type { Partner, PartnerNews } from "./subtrees/pausable-search.js";
export { SubtreeSearch } from "./subtrees/subtree-search.js";
export type { FlatNode, SubtreeReport, Subtrees, TreeModel } from "./subtrees/subtrees.js";
