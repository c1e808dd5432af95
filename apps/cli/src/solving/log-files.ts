// Where the log and the monitoring file go. A file is opened at its first line, so that a solve
// which is refused leaves it as it was.
import { closeSync, openSync, writeFileSync } from "node:fs";
import type { ReportSettings } from "@qp/core";
import { printable } from "@qp/report/internal";
import { isSameFile } from "../files/output.js";
import { fileError } from "../input-error.js";
import { warn } from "../terminal.js";
import type { Destination } from "./protocol.js";

interface Outlet {
  write(text: string): void;
  close?(): void;
}

export class LogFiles {
  /** The print level is resolved: it is 10 if only a file was named. */
  readonly report: ReportSettings;
  private readonly outlets: Partial<Record<Destination, Outlet>> = {};
  private readonly begun = new Set<Destination>();

  /** `screen` takes the log that has no file. `echoes` lead each log. */
  constructor(
    report: ReportSettings,
    private readonly screen: NodeJS.WriteStream,
    private readonly echoes: string[],
  ) {
    const { printLevel, listSettings, logFile, monitoringFile } = report;
    const hasFile = logFile !== undefined || monitoringFile !== undefined;
    this.report = { ...report, printLevel: printLevel ?? (hasFile ? 10 : 0) };
    const hasLevel = printLevel !== undefined && printLevel !== 0 && printLevel !== "none";
    if (logFile !== undefined) this.outlets.log = fileOutlet(logFile, "a");
    else if (hasLevel || listSettings) this.outlets.log = screen;
    if (monitoringFile === undefined) return;
    // When both go to one place, only the long forms appear.
    const isShared = logFile ? isSameFile(logFile, monitoringFile) : monitoringFile === "-";
    this.outlets.monitor =
      monitoringFile === "-" ? screen : fileOutlet(monitoringFile, isShared ? "a" : "w");
    if (isShared) delete this.outlets.log;
  }

  has(destination: Destination): boolean {
    return destination in this.outlets;
  }

  get usesScreen(): boolean {
    return Object.values(this.outlets).includes(this.screen);
  }

  write(destination: Destination, line: string): void {
    const isFirst = !this.begun.has(destination);
    this.begun.add(destination);
    const echoes = isFirst ? this.echoes.map((echo) => `  ${printable(echo)}\n`).join("") : "";
    this.outlets[destination]?.write(`${echoes && `Options given\n${echoes}\n`}${line}\n`);
  }

  close(): void {
    for (const outlet of Object.values(this.outlets)) if (outlet !== this.screen) outlet.close?.();
  }
}

/** A log that cannot be written is no reason to lose the solve. */
function fileOutlet(path: string, flag: "a" | "w"): Outlet {
  let descriptor: number | undefined;
  let hasFailed = false;
  return {
    write(text) {
      if (hasFailed) return;
      try {
        writeFileSync((descriptor ??= openSync(path, flag)), text);
      } catch (error) {
        hasFailed = true;
        warn(`The log is cut short: ${fileError("write", path, error).message}`);
      }
    },
    close: () => descriptor !== undefined && closeSync(descriptor),
  };
}
