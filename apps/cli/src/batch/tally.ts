const BAR_WIDTH = 24;

/** How far a batch has come, and how its files have ended. */
export class Tally {
  private readonly counts = new Map<string, number>();
  private finished = 0;

  constructor(private readonly total: number) {}

  get isComplete(): boolean {
    return this.finished === this.total;
  }

  count(outcome: string): number {
    return this.counts.get(outcome) ?? 0;
  }

  add(outcome: string): void {
    this.counts.set(outcome, this.count(outcome) + 1);
    this.finished++;
  }

  bar(): string {
    const filled = Math.floor((BAR_WIDTH * this.finished) / this.total);
    return `[${"#".repeat(filled).padEnd(BAR_WIDTH, "-")}] ${this.summary()}`;
  }

  summary(): string {
    const parts = [...this.counts].map(([outcome, count]) => `${count} ${outcome}`);
    const files = `${this.finished} of ${this.total} ${this.total === 1 ? "file" : "files"}`;
    return parts.length > 0 ? `${files}: ${parts.join(", ")}` : files;
  }
}
