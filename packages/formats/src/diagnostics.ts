// What the readers say about a file. Text from the file is always quoted, short and escaped.
import { QpError, type QpErrorCode } from "@qp/core";
import { quote } from "@qp/core/internal";

const WARNINGS_OF_A_KIND = 5;

/** An error on a line of the file. */
export function faultAt(line: number, cause: string, code: QpErrorCode = "syntax"): QpError {
  return new QpError(code, `Line ${line}: ${cause}`, { line });
}

/** The error for a feature, named in the plural, that no solver here takes. */
export function refusalAt(line: number, feature: string, text: string): QpError {
  return faultAt(line, `${feature} are not supported (${quote(text)}).`, "unsupported");
}

/** Collects warnings: the first few of each kind, and a count of the rest. */
export class Warnings {
  private readonly messages: string[] = [];
  private readonly counts = new Map<string, number>();

  /** `kind` is a plural, such as "repeated bounds". */
  add(kind: string, line: number, message: string): void {
    const count = (this.counts.get(kind) ?? 0) + 1;
    this.counts.set(kind, count);
    if (count <= WARNINGS_OF_A_KIND) this.messages.push(`Line ${line}: ${message}`);
  }

  list(): string[] {
    const rest = [...this.counts]
      .filter(([, count]) => count > WARNINGS_OF_A_KIND)
      .map(([kind, count]) => `There are ${count} ${kind} in all.`);
    return [...this.messages, ...rest];
  }
}
