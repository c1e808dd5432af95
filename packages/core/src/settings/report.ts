/** What the dense solver's log shows, as e04nfc's `print_level` does. */
export type DensePrintLevel =
  | "none"
  | "solution"
  | "iterations"
  | "iterations-long"
  | "solution-iterations"
  | "solution-iterations-long"
  | "constraints"
  | "full";

/** The options that concern printing. No solver takes them: they are for `@qp/report`. */
export interface ReportSettings {
  /** 0 nothing, 1 the solution, 5 the iterations, 10 the settings and both, 20 statistics too. */
  printLevel?: number | DensePrintLevel;
  /** Whether to list the settings in use. */
  listSettings?: boolean;
  /** The path of the file that gets the long forms. */
  monitoringFile?: string;
  /** The path of a file to which the log is appended, in place of standard output. */
  logFile?: string;
}
