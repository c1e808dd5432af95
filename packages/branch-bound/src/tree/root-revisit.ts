// A long cut loop closes much of the gap of some models, and only slows the nodes of others. So the
// root's first loop is short, and a tree that has grown large goes back to its root for more rounds.
// If those raise the bound by more than all its branching did, the search begins again with their
// cuts. Otherwise they are dropped, and the tree goes on.
import type { Start } from "@qp/core";
import { isPruned, Optimum } from "../search-relaxation.js";
import type { CutLoop } from "../separators/cut-loop.js";
import type { Row } from "../separators/row.js";
import type { Subproblem } from "../subproblem.js";

/** The visit is due when the tree has done as much work as its root did, and this much more. */
const DELAY = 4e8;
/** It is not made once the tree has closed this share of the root's gap. */
const MOST_CLOSED = 0.5;
/** The tree counts as having closed at least this share, so that cuts do not win by a trifle. */
const LEAST_CLOSED = 0.03;
/**
 * The rounds may take as much work as the search has done so far. They end sooner when the last
 * PATIENCE of them have raised the bound less for their work than the tree did.
 */
const PATIENCE = 12;

/** A bound on the objective, and the work that had been done when it was reached. */
interface Mark {
  bound: number;
  work: number;
}

export class RootRevisit {
  private readonly root: Mark;
  private readonly rootCuts: Row[];
  private readonly basis: Start;

  /** For a root that has just been split, with this bound. Only a linear model's root is revisited. */
  static of(subproblem: Subproblem, cuts: CutLoop, bound: number): RootRevisit | undefined {
    const { isComplete, problem } = subproblem.model;
    const isSuited = cuts.isActive && isComplete && !problem.H && bound > -Infinity;
    return isSuited ? new RootRevisit(subproblem, cuts, bound) : undefined;
  }

  private constructor(
    private readonly subproblem: Subproblem,
    private readonly cuts: CutLoop,
    bound: number,
  ) {
    const { relaxation, work } = subproblem;
    this.root = { bound, work };
    this.rootCuts = relaxation.rows.cuts;
    this.basis = relaxation.solver.save();
  }

  get isDue(): boolean {
    return this.subproblem.work >= 2 * this.root.work + DELAY;
  }

  /** For a domain that stands at the root of a tree with this bound. True if the search should begin again. */
  beats(treeBound: number): boolean {
    const { subproblem, root } = this;
    const { rows, solver } = subproblem.relaxation;
    const gap = subproblem.cutoff - root.bound;
    const leastGain = LEAST_CLOSED * (gap < Infinity ? gap : Math.max(1, Math.abs(root.bound)));
    const treeGain = Math.max(leastGain, treeBound - root.bound);
    if (treeGain > MOST_CLOSED * gap) return false;
    const treeCuts = new Set(rows.cuts);
    const retired = this.rootCuts.filter((cut) => !treeCuts.has(cut));
    if (retired.length > 0) rows.add(retired);
    solver.restore(this.basis);
    const bound = this.cutWhileFaster(treeGain / (subproblem.work - root.work), treeCuts);
    if (bound > root.bound + treeGain) return true;
    rows.retire((cut) => !treeCuts.has(cut));
    return false;
  }

  /** Adds cuts for as long as they raise the bound at this rate for their work. Returns the last bound. */
  private cutWhileFaster(rate: number, treeCuts: ReadonlySet<Row>): number {
    const { subproblem, cuts } = this;
    const optimum = new Optimum(subproblem.model.problem.n);
    const marks: Mark[] = [];
    const lastWork = 2 * subproblem.work;
    for (;;) {
      const outcome = subproblem.solve();
      if (outcome.status !== "optimal") return isPruned(outcome) ? Infinity : -Infinity;
      const { bound, x, rowDual } = outcome;
      const { work } = subproblem;
      subproblem.relaxation.rows.observe(rowDual);
      optimum.copy(outcome, subproblem.fractional(x));
      const earlier = marks.at(-PATIENCE);
      marks.push({ bound, work });
      const isFaster = !earlier || bound - earlier.bound > rate * (work - earlier.work);
      const goesOn = isFaster && work < lastWork && !subproblem.run.mustEnd();
      if (goesOn && cuts.addRootRound(optimum, treeCuts)) continue;
      cuts.retireSlack(optimum.x, treeCuts);
      return bound;
    }
  }
}
