// Branches on the first fractional variable in the caller's order, as h02ce does.
import { plainSplit, type BranchingRule } from "./rule.js";

export const inOrder: BranchingRule = {
  name: "in order",
  choose: (candidates) => plainSplit(candidates[0]),
};
