// What a domain asks of each kind of reasoning about bounds.

/** Collects the bounds s ≥ value of a reason. */
export interface Reason {
  add(s: number, value: number): void;
}

/** Which bounds follow from the present ones, and why. */
export interface Propagator {
  readonly name: string;
  /**
   * Draws the consequences of the changes that it has not yet seen, through `Domain.imply` and
   * `Domain.fail`. False if no point is left.
   */
  propagate(): boolean;
  /**
   * Gives bounds that held before this position of the trail, and that imply s ≥ value; or with
   * s = NONE, that cannot all hold. `cause` is what it passed to the domain. Without this method,
   * conflict analysis takes its deductions for assumptions.
   */
  explain?(cause: number, s: number, value: number, position: number, reason: Reason): void;
  /** The changes from this position of the trail on are about to be undone. */
  undo(position: number): void;
}

/** What a propagator has done. */
export interface PropagatorCounts {
  calls: number;
  work: number;
  bounds: number;
  conflicts: number;
}
