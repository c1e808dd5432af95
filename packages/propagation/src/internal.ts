// `@qp/propagation/internal`: all of the code, for the other qp packages. Not for users.
export { Activity } from "./activity.js";
export { CliqueTable } from "./clique-table.js";
export { ConflictAnalysis, type Conflict } from "./conflict-analysis.js";
export { ConflictPool } from "./conflict-pool.js";
export { Domain } from "./domain.js";
export { inequalitiesOf, sortTerms, type Inequalities } from "./inequalities.js";
export { HUGE_BOUND, LinearPropagator } from "./linear-propagator.js";
export { explainTerms } from "./linear-reason.js";
export type { Propagator, PropagatorCounts, Reason } from "./propagator.js";
export {
  columnOf,
  minus,
  negated,
  NONE,
  plus,
  signedBy,
  valueAt,
  type BoundList,
} from "./signed.js";
