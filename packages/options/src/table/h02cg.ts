// The options of h02cg, which e04nk and h02ce share.
import type { Option } from "../option.js";
import { BELOW_ONE, wholeNumbers } from "./ranges.js";

export const H02CG_OPTIONS: readonly Option[] = [
  {
    keywords: ["Check Frequency"],
    setting: "checkFrequency",
    default: "60",
    help: "Iterations between tests of the rows' residuals; 0 for never.",
  },
  {
    keywords: ["Crash Option"],
    setting: "crashOption",
    default: "2",
    help: "The first basis: 0 all slacks, 1 triangular over all rows, 2 equality rows first.",
  },
  {
    keywords: ["Crash Tolerance"],
    setting: "crashTolerance",
    rule: BELOW_ONE,
    default: "0.1",
    help: "The crash ignores entries below this fraction of their column's largest.",
  },
  {
    keywords: ["Defaults"],
    command: "defaults",
    help: "Resets every option.",
  },
  {
    keywords: ["Expand Frequency"],
    setting: "expandFrequency",
    default: "10000",
    help: "Iterations between resets of the anti-cycling procedure; 0 turns it off.",
  },
  {
    keywords: ["Factorization Frequency"],
    setting: "factorizationFrequency",
    default: "100",
    help: "The most updates of the basis between factorizations.",
  },
  {
    keywords: ["Feasibility Tolerance"],
    setting: "feasibilityTolerance",
    default: "1e-6",
    help: "The largest violation of a constraint that counts as none.",
  },
  {
    keywords: ["Infinite Bound Size"],
    setting: "infiniteBound",
    default: "1e20",
    help: "A bound of this size or more is absent.",
  },
  {
    keywords: ["Infinite Step Size"],
    setting: "infiniteStep",
    default: "max(bound size, 1e20)",
    help: "A step this long means that the problem is unbounded.",
  },
  {
    keywords: ["Iteration Limit", "Iters", "Itns", "Iterations Limit"],
    setting: "iterationLimit",
    default: "grows with n + m",
    was: "max(50, 5(n + m))",
    help: "The most iterations; in an integer search, of each subproblem.",
  },
  {
    keywords: ["List"],
    command: "list",
    help: "Echoes each option as it is given, which is the default.",
  },
  {
    keywords: ["Nolist"],
    command: "nolist",
    help: "Stops the echo.",
  },
  {
    keywords: ["LU Factor Tolerance"],
    setting: "luFactorTolerance",
    default: "100",
    help: "The largest multiplier in a factorization of the basis.",
  },
  {
    keywords: ["LU Update Tolerance"],
    setting: "luUpdateTolerance",
    default: "10",
    help: "The largest multiplier in an update of the basis.",
  },
  {
    keywords: ["LU Singularity Tolerance"],
    setting: "luSingularityTolerance",
    default: "ε^0.67",
    help: "A diagonal of U below this, absolutely or relative to its column, is zero.",
  },
  {
    keywords: ["Minimize"],
    setting: "sense",
    means: "minimize",
    help: "Minimizes, whatever the problem's sense.",
  },
  {
    keywords: ["Maximize"],
    setting: "sense",
    means: "maximize",
    help: "Maximizes, whatever the problem's sense.",
  },
  {
    keywords: ["Monitoring File"],
    report: "monitoringFile",
    file: "unit",
    default: "-1",
    help: "The file for the long log: unit N is fort.N, and a negative unit is none.",
  },
  {
    keywords: ["Optimality Tolerance"],
    setting: "optimalityTolerance",
    default: "1e-6",
    help: "The largest relative dual of the wrong sign that counts as zero.",
  },
  {
    keywords: ["Partial Price"],
    setting: "partialPrice",
    default: "10",
    help: "The number of segments that the primal simplex method prices in turn.",
  },
  {
    keywords: ["Pivot Tolerance"],
    setting: "pivotTolerance",
    default: "ε^0.67",
    help: "A pivot below this is never taken.",
  },
  {
    keywords: ["Print Level"],
    report: "printLevel",
    rule: wholeNumbers(0),
    default: "0",
    was: "10",
    help: "0 no log, 1 the solution, 5 the iterations, 10 the settings and both, 20 statistics too.",
  },
  {
    keywords: ["Rank Tolerance"],
    setting: "rankTolerance",
    default: "100ε",
    help: "A squared diagonal of the reduced Hessian's factor is zero at this fraction of the largest.",
  },
  {
    keywords: ["Scale Option"],
    setting: "scaleOption",
    default: "2",
    help: "0 no scaling, 1 geometric means of rows and columns, 2 also for a large solution.",
  },
  {
    keywords: ["Scale Tolerance"],
    setting: "scaleTolerance",
    default: "0.9",
    help: "Scaling ends when a pass leaves the worst column ratio above this fraction of the last.",
  },
  {
    keywords: ["Superbasics Limit"],
    setting: "superbasicsLimit",
    default: "min(k + 1, n)",
    help: "The largest dimension of the reduced Hessian.",
  },
];
