// The options that no NAG routine has, in the style of h02cg.
import type { Option } from "../option.js";

export const OWN_OPTIONS: readonly Option[] = [
  {
    keywords: ["Method"],
    setting: "method",
    default: "auto",
    help: "The continuous solver.",
  },
  {
    keywords: ["Algorithm"],
    setting: "algorithm",
    default: "auto",
    help: "The primal or the dual active-set method.",
  },
  {
    keywords: ["Presolve"],
    setting: "presolve",
    default: "where it pays",
    help: "Whether to simplify the problem first.",
  },
  {
    keywords: ["Crossover"],
    setting: "crossover",
    default: "Yes",
    help: "Whether the interior method goes on to a vertex of an LP.",
  },
  {
    keywords: ["Time Limit"],
    setting: "timeLimit",
    default: "none",
    help: "Seconds, over every phase.",
  },
  {
    keywords: ["Search"],
    setting: "search",
    default: "default",
    help: "classic is h02ce's search: depth first, in order, with no presolve, cuts or heuristics.",
  },
  {
    keywords: ["Gap", "Gap Tolerance"],
    setting: "gap",
    default: "1e-6",
    help: "The search ends when the bound is within this fraction of the best objective.",
  },
  {
    keywords: ["Cutoff"],
    setting: "cutoff",
    default: "none",
    help: "Only integer solutions better than this count.",
  },
  {
    keywords: ["Node Limit"],
    setting: "nodeLimit",
    default: "none",
    help: "The most subproblems to solve.",
  },
  {
    keywords: ["Depth Limit"],
    setting: "depthLimit",
    default: "none",
    help: "The deepest level of the search tree.",
  },
  {
    keywords: ["Node Selection"],
    setting: "nodeSelection",
    default: "best-bound",
    help: "Which open subproblem is solved next.",
  },
  {
    keywords: ["Branching"],
    setting: "branching",
    default: "reliability",
    help: "How the branching variable is chosen; in-order takes the first fractional one.",
  },
  {
    keywords: ["Branch Side"],
    setting: "branchSide",
    default: "auto",
    help: "Which child is searched first.",
  },
  {
    keywords: ["Cuts"],
    setting: "cuts",
    default: "Yes",
    help: "Whether to add cutting planes.",
  },
  {
    keywords: ["Heuristics"],
    setting: "heuristics",
    default: "Yes",
    help: "Whether to look for integer solutions with primal heuristics.",
  },
  {
    keywords: ["Propagation"],
    setting: "propagation",
    default: "Yes",
    help: "Whether to tighten bounds at each node.",
  },
  {
    keywords: ["Global"],
    setting: "global",
    default: "No",
    help: "Whether to prove the global optimum of a nonconvex objective.",
  },
  {
    keywords: ["Seed"],
    setting: "seed",
    default: "0",
    help: "Seeds every random choice of the search.",
  },
];
