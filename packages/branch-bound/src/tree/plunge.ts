// A plunge is a stretch of depth-first search between two jumps to the best node. Its nodes are
// cheap, as each starts from a nearby basis, but those of high bound are wasted if a better solution
// turns up. So the longer the best solution has stood, the worse a bound a plunge accepts.
import type { Subproblem } from "../subproblem.js";

/** A plunge may always go on while its bound is in this lowest fraction of the gap. */
const LEAST_REACH = 0.25;
/** A QP pays more for a jump to another part of the tree. */
const LEAST_QP_REACH = 0.6;
/** It backtracks for at most this many nodes, and this share of the tree's, so that the tree's bound keeps rising. */
const MOST_NODES = 100;
const MOST_SHARE = 0.1;

export class Plunge {
  /** The number of nodes since the last jump. */
  length = 0;
  private cutoff = Infinity;
  /** The tree's work when the cutoff last fell. */
  private improvedAt = 0;

  constructor(private readonly subproblem: Subproblem) {}

  /** Whether to go on with a node of this bound, when the best one that waits has the bound `least`. */
  reaches(bound: number, least: number): boolean {
    const { run, model, relaxation, cutoff, work } = this.subproblem;
    if (run.strategy.nodeSelection === "depth-first") return true;
    // Unbounded integers can lead a plunge on for ever.
    if (this.length > 50 + 2 * model.problem.integer.length) return false;
    if (cutoff < this.cutoff) [this.cutoff, this.improvedAt] = [cutoff, work];
    const leastReach = relaxation.isQuadratic ? LEAST_QP_REACH : LEAST_REACH;
    const reach = Math.max(leastReach, 1 - (2 * this.improvedAt) / (work + 1));
    return cutoff === Infinity || bound <= least || !(bound > least + reach * (cutoff - least));
  }

  /** Whether it may go back to a node that it has passed, in a tree of so many nodes. */
  mayBacktrack(nodes: number): boolean {
    return this.length <= Math.min(MOST_NODES, MOST_SHARE * nodes);
  }
}
