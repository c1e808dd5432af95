// The options of e04nfc, under the names of its C structure.
import { EPSILON } from "@qp/core/internal";
import type { Option, Words } from "../option.js";
import { ABOVE_ZERO, wholeNumbers } from "./ranges.js";

const TRUTH: Words = { Nag_TRUE: true, Nag_FALSE: false };

const PROBLEM_TYPES: Words = {
  Nag_FP: "fp",
  Nag_LP: "lp",
  Nag_QP1: "qp1",
  Nag_QP2: "qp2",
  Nag_QP3: "qp3",
  Nag_QP4: "qp4",
};

const PRINT_LEVELS: Words = {
  Nag_NoPrint: "none",
  Nag_Soln: "solution",
  Nag_Iter: "iterations",
  Nag_Iter_Long: "iterations-long",
  Nag_Soln_Iter: "solution-iterations",
  Nag_Soln_Iter_Long: "solution-iterations-long",
  Nag_Soln_Iter_Const: "constraints",
  Nag_Soln_Iter_Full: "full",
};

export const E04NFC_OPTIONS: readonly Option[] = [
  {
    keywords: ["prob"],
    setting: "problemType",
    words: PROBLEM_TYPES,
    default: "Nag_QP2",
    help: "The objective: none, c, H, or both; QP3 and QP4 are QP1 and QP2 with H as a factor.",
  },
  {
    keywords: ["start"],
    setting: "startMode",
    words: { Nag_Cold: "cold", Nag_Warm: "warm" },
    default: "warm if the start has states",
    was: "Nag_Cold",
    help: "Cold ignores the states of the start; warm without states is an error.",
  },
  {
    keywords: ["list"],
    report: "listSettings",
    words: TRUTH,
    default: "as the print level says",
    was: "Nag_TRUE",
    help: "Whether to list the settings in use.",
  },
  {
    keywords: ["print_level"],
    report: "printLevel",
    words: PRINT_LEVELS,
    default: "Nag_NoPrint",
    was: "Nag_Soln_Iter",
    help: "What the dense solver's log shows.",
  },
  {
    keywords: ["outfile"],
    report: "logFile",
    file: "path",
    default: "stdout",
    help: "The file to which the log is appended.",
  },
  {
    keywords: ["fmax_iter"],
    setting: "feasibilityIterationLimit",
    default: "max_iter",
    was: "max(50, 5(n + m))",
    help: "The most iterations of phase 1.",
  },
  {
    keywords: ["max_iter"],
    setting: "iterationLimit",
    default: "grows with n + m",
    was: "max(50, 5(n + m))",
    help: "The most iterations of phase 2.",
  },
  {
    keywords: ["min_infeas"],
    setting: "minimizeInfeasibility",
    words: TRUTH,
    default: "Nag_FALSE",
    help: "On an infeasible problem, go on to the least sum of infeasibilities.",
  },
  {
    keywords: ["crash_tol"],
    setting: "crashTolerance",
    default: "0.01",
    help: "A cold start takes the constraints that are this near to a bound.",
  },
  {
    keywords: ["ftol"],
    setting: "feasibilityTolerance",
    rule: ABOVE_ZERO,
    floor: EPSILON,
    default: "√ε",
    help: "The largest violation of a constraint that counts as none.",
  },
  {
    keywords: ["optim_tol"],
    setting: "optimalityTolerance",
    rule: ABOVE_ZERO,
    floor: EPSILON,
    default: "ε^0.8",
    help: "The largest relative multiplier of the wrong sign that counts as zero.",
  },
  {
    keywords: ["reset_ftol"],
    setting: "expandFrequency",
    rule: wholeNumbers(1, 9999999),
    default: "10000",
    help: "Iterations between resets of the anti-cycling procedure.",
  },
  {
    keywords: ["fcheck"],
    setting: "checkFrequency",
    rule: wholeNumbers(1),
    default: "50",
    help: "Iterations between tests of the working rows' residuals.",
  },
  {
    keywords: ["inf_bound"],
    setting: "infiniteBound",
    default: "1e20",
    help: "A bound of this size or more is absent.",
  },
  {
    keywords: ["inf_step"],
    setting: "infiniteStep",
    default: "max(inf_bound, 1e20)",
    help: "A step this long means that the problem is unbounded.",
  },
  {
    keywords: ["hrows"],
    setting: "hessianRows",
    default: "n",
    help: "The rows of H in use.",
  },
  {
    keywords: ["max_df"],
    setting: "superbasicsLimit",
    default: "n",
    was: "n, or hrows if set",
    help: "The largest dimension of the reduced Hessian.",
  },
  {
    keywords: ["rank_tol"],
    setting: "rankTolerance",
    default: "100ε",
    help: "R ends where a squared diagonal falls to this fraction of the largest before it.",
  },
];
