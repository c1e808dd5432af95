// The nodes that were given up without proof that they hold no improvement, by the reason why.
// Their bounds count in the search's bound, and their reasons in its status.
import type { Status } from "@qp/core";

export class Ledger {
  /** The least bound for each reason. `optimal` stands for being within the gap. */
  private readonly least = new Map<Status, number>();
  bound = Infinity;

  note(reason: Status, bound: number): void {
    this.least.set(reason, Math.min(bound, this.least.get(reason) ?? Infinity));
    this.bound = Math.min(this.bound, bound);
  }

  /** Gives away the least bound for each reason, and begins afresh. */
  close(): [Status, number][] {
    const entries = [...this.least];
    this.least.clear();
    this.bound = Infinity;
    return entries;
  }

  /** The reason for the lowest node that still `matters`, if any does. */
  obstacle(matters: (bound: number) => boolean): Status | undefined {
    const entries = [...this.least].filter(([why, bound]) => why !== "optimal" && matters(bound));
    return entries.sort((a, b) => a[1] - b[1])[0]?.[0];
  }
}
