// The EXPAND tolerance. Over K iterations it grows from δ/2 to δ, and each increment pays for a
// positive step, so that no working set can come round again.

/** Each reset lengthens the next cycle by this many iterations. */
const CYCLE_GROWTH = 10;

export class Expand {
  /** δ: a constraint is violated beyond this many of its units. */
  feasibility = 0;
  /** How far a step may now take a constraint beyond its bound. */
  tolerance = 0;
  /** The least move of the constraint that ends a step. */
  increment = 0;
  private cycle = 0;
  private remaining = 0;

  /** A `cycle` of 0 keeps the tolerance at δ/2 and allows zero steps. */
  begin(feasibility: number, cycle: number): void {
    this.feasibility = feasibility;
    this.cycle = cycle;
    this.restart();
  }

  restart(): void {
    this.tolerance = this.feasibility / 2;
    this.increment = this.cycle > 0 ? this.tolerance / this.cycle : 0;
    this.remaining = this.cycle > 0 ? this.cycle : Infinity;
  }

  /** Counts an iteration. True when the tolerance has reached δ and a reset is due. */
  advance(): boolean {
    this.tolerance += this.increment;
    if (--this.remaining > 0) return false;
    this.cycle += CYCLE_GROWTH;
    return true;
  }
}
