// The EXPAND anti-cycling procedure of Gill, Murray, Saunders and Wright. Over K iterations the
// working tolerance grows from half the full one to all of it, so that every step can be positive.
// Variables leave the basis a little off their bounds, and a reset puts them back.
import type { Point } from "../point.js";

/** Before a run announces its end, it resets at most this many times. */
const FINAL_RESETS = 2;

export class Expand {
  /** The working tolerance, and its growth in one iteration, as fractions of the full one. */
  fraction = NaN;
  growth = NaN;
  private finalResets = 0;

  /** `frequency` is K; 0 turns the procedure off. */
  constructor(
    private readonly point: Point,
    private frequency: number,
  ) {
    this.restart();
  }

  /** Widens the tolerance for the next iteration. False when it is time to reset. */
  advance(): boolean {
    this.fraction += this.growth;
    if (this.fraction < 1) return true;
    this.frequency += 10;
    return false;
  }

  /** Puts the nonbasic variables exactly on their bounds. True if any moved. */
  reset(): boolean {
    this.restart();
    return this.point.settleNonbasics();
  }

  beginRun(): void {
    this.finalResets = 0;
  }

  /** Resets, if this run still may. True if anything moved, and so the run must go on. */
  resetBeforeEnd(): boolean {
    if (this.finalResets >= FINAL_RESETS || !this.reset()) return false;
    this.finalResets++;
    return true;
  }

  private restart(): void {
    this.fraction = 0.5;
    this.growth = this.frequency > 0 ? 0.5 / this.frequency : 0;
  }
}
