// Learns a conflict from each failure in one domain: from a failed propagation, or from the
// multipliers by which the relaxation proved a node infeasible or no better than the cutoff.
import type { NodeOutcome, SearchPart } from "@qp/core";
import { ConflictAnalysis, ConflictPool } from "@qp/propagation/internal";
import type { Conflict, Domain } from "@qp/propagation/internal";
import { isPruned } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import { DualProof } from "./dual-proof.js";

/** In the tree, a conflict is kept if it has at most this many bounds, and this share of the integers more. */
const LONGEST = 20;
const LONGEST_SHARE = 0.1;
const CAPACITY = { tree: 1000, "learning search": 4000 };
/** In the tree, analysis may take this share of the work, and this much more for each failure that it spares. */
const SHARE = 0.03;
const SOLVES_PER_FAILURE = 2;
/** So many bounds found by conflicts count as a failure spared. */
const BOUNDS_PER_FAILURE = 10;

export class Learner {
  private readonly analysis: ConflictAnalysis;
  private readonly pool: ConflictPool;
  private readonly statistics: SearchPart;
  private proof: DualProof | undefined;
  private work = 0;

  /** The tree learns only while that pays. A learning search must learn from every failure. */
  constructor(
    private readonly subproblem: Subproblem,
    private readonly domain: Domain,
    private readonly user: keyof typeof CAPACITY,
    /** Hears of each signed variable that takes part in a conflict. */
    onInvolved = (s: number): void => subproblem.pseudocosts.noteConflict(s),
  ) {
    this.pool = domain.attach(new ConflictPool(domain, CAPACITY[user]));
    this.analysis = new ConflictAnalysis(domain);
    this.analysis.onInvolved = onInvolved;
    this.statistics = subproblem.statistics.of("conflict-analysis", user);
  }

  learnFromFailure(): Conflict | undefined {
    return this.learn(() => this.analysis.analyzeFailure());
  }

  learnFromProof(outcome: NodeOutcome): Conflict | undefined {
    if (!isPruned(outcome)) return undefined;
    return this.learn(() => {
      const proof = (this.proof ??= new DualProof(this.subproblem, this.domain));
      return proof.build(outcome)
        ? this.analysis.analyze((reason) => proof.explain(reason))
        : undefined;
    });
  }

  /** Learns only that the decisions cannot all hold. */
  learnFromDecisions(): Conflict | undefined {
    const { domain } = this;
    const { variable, value } = domain.trail;
    return this.learn(() =>
      this.analysis.analyze((reason) => {
        for (let level = 0; level < domain.level; level++) {
          const p = domain.endOfLevel(level);
          if (p < domain.endOfLevel(level + 1)) reason.add(variable[p], value[p]);
        }
        return true;
      }),
    );
  }

  private learn(analyze: () => Conflict | undefined): Conflict | undefined {
    const { domain, subproblem, statistics } = this;
    const inTree = this.user === "tree";
    if (inTree && !this.isWorthwhile()) return undefined;
    const before = domain.work;
    const conflict = analyze();
    if (inTree) subproblem.pseudocosts.ageConflicts();
    const longest = inTree
      ? LONGEST + LONGEST_SHARE * subproblem.model.branchable.length
      : Infinity;
    if (conflict?.bounds.length === 0) subproblem.isExhausted = true;
    else if (conflict && conflict.bounds.length <= 2 * longest) {
      this.pool.add(conflict.bounds, conflict.levels);
      statistics.conflicts++;
    }
    this.work += domain.work - before;
    statistics.calls++;
    statistics.work += domain.work - before;
    return conflict;
  }

  private isWorthwhile(): boolean {
    const { relaxation, work } = this.subproblem;
    const pool = this.domain.counts[this.domain.propagators.indexOf(this.pool)];
    const spared =
      (SOLVES_PER_FAILURE * (pool.conflicts + pool.bounds / BOUNDS_PER_FAILURE) * relaxation.work) /
      (relaxation.solves + 1);
    return this.work + pool.work <= SHARE * work + spared;
  }
}
