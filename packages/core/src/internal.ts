// `@qp/core/internal`: what the qp packages share among themselves. Not for users.
// All of core's code is built into this entry, so that each class exists once at run time.

// Import these from `@qp/core`, which passes them on.
export { QpError } from "./error.js";
export { State } from "./result.js";
export { verify } from "./verify/verify.js";

// The way into a solver, the way out, and what all solvers share between them.
export { Budget, withLastingStop } from "./budget.js";
export {
  chooseMethods,
  chooseNodeMethod,
  chooseQuickMethods,
  hasFailed,
  isDenseEnough,
  mayChangeMethod,
  maySpecializeNodes,
} from "./choose-method.js";
export { CompensatedSum, productError, sumError } from "./compensated.js";
export { conclude, examine, examineLinear, type Answer } from "./conclude.js";
export { coneExcess, headSize, tailNorm } from "./conic/cone-excess.js";
export { CONIC_FIELDS, conicField } from "./conic/fields.js";
export { gradientDual } from "./conic/supporting-rows.js";
export { rowShapes, withoutIdleSides, type RowShape } from "./conic/row-shape.js";
export { classifyHessian, NEARLY_CONVEX, standInDiagonal, type Definiteness } from "./convexity.js";
export { rangeWarnings } from "./data-range.js";
export { quote, show } from "./error.js";
export { DisjointSets } from "./disjoint-sets.js";
export { commonDivisor } from "./divisor.js";
export { relativeGap } from "./gap.js";
export { Hessian } from "./hessian.js";
export { extremeEigenvalues } from "./lanczos.js";
export {
  heaviestWindow,
  LOGIC_FIELDS,
  logicField,
  needsSearch,
  refuseLogic,
  withChoicesOf,
  withoutLogic,
} from "./logic.js";
export { isInterruption, STATUS_MESSAGES } from "./messages.js";
export { interrupt, interruptionOf, Pace, type Interruption } from "./pace.js";
export { nearestPowerOfTwo } from "./power-of-two.js";
export { seededRandom } from "./random.js";
export {
  deservesSecondSolve,
  recover,
  RETRIES,
  type Recoverable,
  type Retry,
  type Scales,
} from "./recovery/recover.js";
export { CorrectionProblem } from "./recovery/refinement.js";
export { RowBuilder } from "./row-builder.js";
export { SafeBound, type LinearObjective, type Polyhedron } from "./safe-bound.js";
export { checkSettings, settingRule, settingsFor, takesAll } from "./settings/check.js";
export type { SettingRule } from "./settings/rule.js";
export {
  allocateMatrix,
  addMultiple,
  diagonalEntry,
  dot,
  maxAbs,
  multiply,
  multiplyTransposed,
  transpose,
  joined,
} from "./sparse-matrix.js";
export { nearestName } from "./spelling.js";
export { DOUBLE_ZERO, EPSILON, Tolerance } from "./tolerances.js";
export {
  coneLabel,
  constraintLabel,
  crossedBounds,
  ValidProblem,
  type ValidHessian,
  type ValidQuadraticRow,
  type ValidSet,
} from "./valid-problem.js";
export { validateStart, type ValidStart } from "./validate/start.js";
export { applyUpdate, requireContinuous, unknownFields, validate } from "./validate/validate.js";
export { rayFault } from "./verify/certificates.js";
export { cleanFarkas } from "./verify/clean.js";
export {
  compileHex,
  linkKernels,
  withAddress,
  type Addressed,
  type KernelModule,
} from "./kernels.js";
export type { Bytes, Doubles, Int, Ints, Real } from "./kernels.js";
export { readMatrix } from "./validate/matrices.js";
export { shapeOf, symmetrize } from "./validate/symmetry.js";
export { readFinite, requireDimension, requireVector } from "./validate/vectors.js";
export { evaluateObjective } from "./verify/objective.js";
export { LARGEST_UNIT, PrimalPoint } from "./verify/primal.js";
export { UNBUFFERED_LENGTH } from "./zero-vectors.js";
