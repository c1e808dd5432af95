export type { HtmlOptions } from "./html/html-report.js";
export { createLog, csvReport, htmlReport, summaryReport, Trace } from "./internal.js";
export type { Log, LogOptions } from "./log/log.js";
export type { SummaryOptions } from "./summary/summary.js";
export type { Palette } from "./text/sheet.js";
export type { Curve, Plot } from "./trace.js";
