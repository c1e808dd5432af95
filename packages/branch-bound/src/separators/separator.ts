// A separator finds one family of cuts. Every cut must hold at each improving integer point within the
// global bounds, so that it can be used anywhere in the tree.
import type { SeparationRound } from "./round.js";

export interface Separator {
  readonly name: string;
  /** Submits cuts to the round, and stops once the round `isSpent`. */
  separate(round: SeparationRound): void;
}
