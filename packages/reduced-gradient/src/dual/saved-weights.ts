// The edge weights that went with the latest saved bases. Going back to a basis with its own weights
// saves about one iteration in seven; the weights of another basis are worse than none.
import type { Start } from "@qp/core";

/** The numbers kept in all, in single precision: 16 MB. */
const ROOM = 2 ** 22;
const MOST_SAVES = 2 ** 14;

export class SavedWeights {
  /** A ring. Save number s is in slot s mod `slots`, until a later one takes its place. */
  private readonly ring: Float32Array[] = [];
  private readonly numberOf = new WeakMap<Start, number>();
  private readonly slots: number;
  private saves = 0;

  constructor(private readonly weight: Float64Array) {
    this.slots = Math.min(MOST_SAVES, Math.ceil(ROOM / (weight.length + 1)));
  }

  save(start: Start): void {
    (this.ring[this.saves % this.slots] ??= new Float32Array(this.weight.length)).set(this.weight);
    this.numberOf.set(start, this.saves++);
  }

  restore(start: Start): void {
    const number = this.numberOf.get(start) ?? -Infinity;
    if (number >= this.saves - this.slots) this.weight.set(this.ring[number % this.slots]);
    else this.weight.fill(1);
  }
}
