// `@qp/report/internal`: all of the code, for the other qp packages. Not for users.
export { htmlReport } from "./html/html-report.js";
export { createLog } from "./log/log.js";
export type { Sink } from "./log/printer.js";
export { progressText } from "./log/progress.js";
export { csvReport } from "./solution/csv.js";
export { checkReport } from "./summary/check-report.js";
export { explanationReport } from "./summary/explanation-report.js";
export { problemReport } from "./summary/problem-report.js";
export { summaryReport } from "./summary/summary.js";
export { printable } from "./text/printable.js";
export { Trace } from "./trace.js";
