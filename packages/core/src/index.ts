// For everyone: problems, settings, results, events, and the checks on them.
export { QpError, type QpErrorCode } from "./error.js";
export type * from "./analysis.js";
export type * from "./problem.js";
export { State } from "./result.js";
export type { Certificate, Method, Result, Start, Status } from "./result.js";
export { verify, type Claim, type Verification } from "./verify/verify.js";

export type { SolveSettings } from "./settings/check.js";
export type { DenseSettings } from "./settings/dense.js";
export type { IntegerSettings, MonitoredNode } from "./settings/integer.js";
export type { InteriorSettings } from "./settings/interior.js";
export type { DensePrintLevel, ReportSettings } from "./settings/report.js";
export type { Settings } from "./settings/shared.js";
export type { CrashHint, SparseSettings } from "./settings/sparse.js";

export type * from "./events/dense.js";
export type * from "./events/interior.js";
export type * from "./events/search.js";
export type * from "./events/solver-event.js";
export type * from "./events/sparse.js";

// For authors of a plug.
export type * from "./basis-factor.js";
export type * from "./relaxation.js";

// For authors of a solver: the way in, the way out, and what all solvers share between them.
export { Budget } from "./budget.js";
export { conclude, type Answer } from "./conclude.js";
export { quote } from "./error.js";
export { relativeGap } from "./gap.js";
export { Hessian } from "./hessian.js";
export { STATUS_MESSAGES } from "./messages.js";
export { seededRandom } from "./random.js";
export { checkSettings, settingRule, settingsFor } from "./settings/check.js";
export type { SettingRule } from "./settings/rule.js";
export {
  allocateMatrix,
  maxAbs,
  multiply,
  multiplyTransposed,
  transpose,
  type SparseMatrix,
} from "./sparse-matrix.js";
export { nearestName } from "./spelling.js";
export { EPSILON, Tolerance } from "./tolerances.js";
export {
  constraintLabel,
  crossedBounds,
  ValidProblem,
  type ValidHessian,
} from "./valid-problem.js";
export { validateStart, type ValidStart } from "./validate/start.js";
export { applyUpdate, requireContinuous, unknownFields, validate } from "./validate/validate.js";
export { cleanFarkas } from "./verify/clean.js";
export { readFinite } from "./validate/vectors.js";
export { evaluateObjective } from "./verify/objective.js";
export { PrimalPoint } from "./verify/primal.js";
