// RHS, RANGES and BOUNDS may each hold several named sets. Only the first is used.
import { quote } from "@qp/core/internal";
import type { Warnings } from "../diagnostics.js";
import type { Records } from "./records.js";

export class SetChoice {
  /** The name of the set in use: "" if it has none, undefined before the first record. */
  chosen: string | undefined;
  private current = "";
  private readonly passedOver = new Set<string>();

  constructor(
    private readonly section: string,
    private readonly warnings: Warnings,
  ) {}

  /** Whether to use a record that names its set in field k. With no k it continues the last set. */
  admits(record: Records, k: number | undefined): boolean {
    if (k !== undefined && !record.fieldIs(k, this.current)) this.current = record.field(k);
    this.chosen ??= this.current;
    if (this.current === this.chosen) return true;
    if (!this.passedOver.has(this.current)) {
      this.passedOver.add(this.current);
      const message = `the ${this.section} set ${quote(this.current)} was not used; only the first, ${quote(this.chosen)}, was.`;
      this.warnings.add("unused sets", record.line, message);
    }
    return false;
  }
}
