// For everyone: problems, settings, results, events, and the checks on them.
export { QpError, State, verify } from "./internal.js";
export type { QpErrorCode } from "./error.js";
export type * from "./analysis.js";
export type * from "./problem.js";
export type { Certificate, Method, Result, Start, Status } from "./result.js";
export type { Claim, Verification, VerifySettings } from "./verify/verify.js";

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
export type { SparseMatrix } from "./sparse-matrix.js";
