// When to separate. The root takes round after round for as long as its bound keeps rising. In the tree,
// each plunge begins with a round from the pool, and with new cuts as far as their share of the work allows.
// Cuts that have gone slack return to the pool.
import type { SearchPart } from "@qp/core";
import { SAME_OBJECTIVE } from "../incumbent.js";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import { Implications } from "./implications.js";
import { cutsFor, type InheritedCuts } from "./inherited-cuts.js";
import { CutPool } from "./pool.js";
import { SeparationRound } from "./round.js";
import { activityOf, type Row } from "./row.js";
import type { Separator } from "./separator.js";
import { TIGHT, Vertex } from "./vertex.js";

const MOST_CUTS_AT_ROOT = 300;
const MOST_CUTS_IN_TREE = 50;
/** The root ends when PATIENCE rounds together have closed less than this share of the gap. */
const STALLED = 0.04;
const PATIENCE = 3;
/** A degenerate root may need this many rounds before its bound moves at all. */
const FIRST_PATIENCE = 5;
/** A QP is seldom degenerate, and its rounds cost more. */
const QP_PATIENCE = 1;
/** The best solution may be poor, so the gap counts as at most the gain so far, and at least this share of it. */
const LEAST_GAP = 0.03;
/** A cut may have this many entries, and this share of the variables more. */
const LONGEST_CUT = 100;
const LONGEST_SHARE = 0.15;
/** A round may add this share of the model's entries, and LEAST_ROOM more. */
const ROOM = 0.5;
const LEAST_ROOM = 1000;
/** In a round, each separator may make this many passes over the model, and do this much work more. */
const PASSES = 40;
const FREE_WORK = 1e6;
/** A separator is expected to give at least this fraction of the cuts for its work that all give. */
const LEAST_YIELD = 0.15;
/** The share of the tree's work that goes to new cuts. */
const TREE_SHARE = 0.1;
/** Cuts slow every node, so the tree makes new ones only if those of the root closed this share of the gap. */
const LEAST_CLOSED = 0.6;
/** In the tree and in a sub-search, a separator gets this fraction of the work that it has at the root. */
const TREE_EFFORT = 0.2;
/** Deleting rows costs a factorization, so in the tree this many go at a time. */
const FEWEST_RETIRED = 5;
/**
 * A cut leaves the relaxation after this many optima without a dual: at the root, and in the tree.
 * In the tree, the handler of the cones deletes their tangents.
 */
const ROOT_AGE = 2;
const TREE_AGE = 8;

/** A separator, and the number of its last calls that paid too little. */
interface Account {
  separator: Separator;
  statistics: SearchPart;
  failures: number;
  /** Its statistics before the latest round. */
  before: { work: number; cuts: number };
}

/** What the root's cuts achieved, which decides whether the tree takes more. */
export interface RootGain {
  /** The objective before any cuts, and by how much they raised it. */
  uncutObjective: number;
  gain: number;
}

export class CutLoop {
  /** The root has had all its cuts. */
  isFinished: boolean;
  /** Cuts are wanted, and the relaxation takes them. */
  readonly isActive: boolean;
  private readonly pool = new CutPool();
  private separators: Account[] | undefined;
  private implications: Implications | undefined;
  /** The root's objective before each round. */
  private readonly objectives: number[] = [];
  private uncutObjective = NaN;
  /** By how much the root's cuts raised its objective. */
  private gain = 0;
  /** The node in hand is below the root, and may still take a round. */
  private isDueInTree = false;
  private treeWork = 0;
  private rounds = 0;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly makeSeparators: () => Separator[],
    private readonly mostRounds: number,
    earlier?: InheritedCuts,
  ) {
    const { run, relaxation } = subproblem;
    this.isActive = run.strategy.cuts && relaxation.solver.cuts !== undefined;
    this.isFinished = !this.isActive || mostRounds === 0;
    if (this.isFinished || earlier === undefined) return;
    const cuts = cutsFor(subproblem.model, earlier);
    if (cuts.length > 0) relaxation.rows.add(cuts);
    this.uncutObjective = earlier.uncutObjective;
  }

  get rootGain(): RootGain | undefined {
    const { uncutObjective, gain } = this;
    return gain > 0 ? { uncutObjective, gain } : undefined;
  }

  /** Goes on from a root that was cut elsewhere. */
  adopt(cuts: readonly Row[], root: RootGain | undefined): void {
    if (cuts.length > 0) this.subproblem.relaxation.rows.add(cuts);
    if (root) [this.uncutObjective, this.gain] = [root.uncutObjective, root.gain];
  }

  /** What the next tree starts from. The domain must stand at the root. */
  handOver(): InheritedCuts {
    const { model, domain, relaxation } = this.subproblem;
    return {
      model: model.within(domain),
      cuts: relaxation.rows.cuts,
      uncutObjective: this.uncutObjective,
    };
  }

  beginNode(depth: number, startsPlunge: boolean): void {
    const { isQuadratic } = this.subproblem.relaxation;
    this.isDueInTree = depth > 0 && startsPlunge && this.gain > 0 && !isQuadratic;
    if (this.isDueInTree)
      this.retire((cut, age) => age > TREE_AGE && !cut.isTangent, FEWEST_RETIRED);
  }

  /** True if the relaxation has changed, and is to be solved again. */
  separate(optimum: Optimum): boolean {
    if (!this.isFinished) return this.separateRoot(optimum);
    if (!this.isDueInTree) return false;
    this.isDueInTree = false;
    const { subproblem } = this;
    const before = subproblem.work;
    if (this.treeWork > TREE_SHARE * before) return false;
    const havePaid = this.gain >= LEAST_CLOSED * (subproblem.cutoff - this.uncutObjective);
    if (havePaid && this.treeWork <= (TREE_SHARE / 2) * before) this.generate(optimum, TREE_EFFORT);
    const cuts = this.select(optimum, MOST_CUTS_IN_TREE);
    if (cuts.length > 0) subproblem.relaxation.rows.add(cuts);
    this.treeWork += subproblem.work - before;
    return cuts.length > 0;
  }

  /**
   * One round at the root, in which the `kept` cuts stay though they are slack. False if it finds no
   * cut. Once the first loop is over, cuts are aggregated as the model's rows are.
   */
  addRootRound(optimum: Optimum, kept?: ReadonlySet<Row>): boolean {
    const { subproblem } = this;
    this.generate(optimum, subproblem.heuristic ? TREE_EFFORT : 1, this.isFinished);
    const cuts = this.select(optimum, MOST_CUTS_AT_ROOT);
    if (cuts.length === 0) return false;
    this.retireSlack(optimum.x, kept, ROOT_AGE);
    subproblem.relaxation.rows.add(cuts);
    return true;
  }

  /** Returns to the pool the cuts that x leaves slack, if they are of this age and not to be `kept`. */
  retireSlack(x: Float64Array, kept?: ReadonlySet<Row>, leastAge = 0): void {
    this.retire((cut, age) => age >= leastAge && !kept?.has(cut) && isSlack(cut, x));
  }

  private separateRoot(optimum: Optimum): boolean {
    const { objectives, subproblem } = this;
    const { objective, x } = optimum;
    objectives.push(objective);
    if (Number.isNaN(this.uncutObjective)) this.uncutObjective = objective;
    const [gain, noise] = [objective - this.uncutObjective, SAME_OBJECTIVE * Math.abs(objective)];
    const linearPatience = gain > noise || subproblem.heuristic ? PATIENCE : FIRST_PATIENCE;
    const patience = subproblem.relaxation.isQuadratic ? QP_PATIENCE : linearPatience;
    const recent = objective - (objectives.at(-1 - patience) ?? -Infinity);
    const gap = Math.max(LEAST_GAP * gain, Math.min(subproblem.cutoff - objective, gain));
    const goesOn = objectives.length <= this.mostRounds && recent > STALLED * gap + noise;
    if (goesOn && this.addRootRound(optimum)) return true;
    // Cuts that gained nothing would only slow the tree. A sub-search keeps its cuts, as they gained in the main tree.
    [this.isFinished, this.gain] = [true, gain > noise ? gain : 0];
    const havePaid = this.gain > 0 || subproblem.heuristic !== undefined;
    this.retire((cut) => !(havePaid || cut.isTangent) || isSlack(cut, x));
    return true;
  }

  /** Runs the separators, each with this fraction of its usual work. One that keeps failing runs seldom. */
  private generate({ x, fractional }: Optimum, effort: number, aggregatesCuts = false): void {
    const { subproblem, pool } = this;
    const { model, statistics, relaxation } = subproblem;
    const scratch = subproblem.scratchDomain();
    if (scratch === undefined) return;
    const round = subproblem.measure(statistics.of("separator", "probing"), () => {
      const implications = (this.implications ??= new Implications(subproblem, scratch));
      implications.probe(fractional, scratch);
      subproblem.spend(8 * (model.size + relaxation.rows.cutEntries));
      return new SeparationRound(
        subproblem,
        new Vertex(subproblem, scratch, implications, x),
        fractional,
        implications,
        {
          work: effort * (FREE_WORK + PASSES * model.size),
          length: LONGEST_CUT + LONGEST_SHARE * x.length,
          aggregatesCuts,
        },
      );
    });
    this.separators ??= this.makeSeparators().map((separator) => ({
      separator,
      statistics: statistics.of("separator", separator.name),
      failures: 0,
      before: { work: 0, cuts: 0 },
    }));
    this.rounds++;
    for (const entry of this.separators) {
      entry.before = { ...entry.statistics };
      if (this.rounds % (1 + entry.failures) !== 0 || subproblem.run.mustEnd()) continue;
      round.work = round.cuts.length = 0;
      subproblem.measure(entry.statistics, () => {
        entry.separator.separate(round);
        subproblem.spend(round.work);
      });
      for (const cut of round.cuts) pool.add(cut, entry.statistics);
    }
  }

  private select({ x }: Optimum, most: number): Row[] {
    const { subproblem, pool } = this;
    const { domain, model, statistics } = subproblem;
    const part = statistics.of("separator", "pool");
    return subproblem.measure(part, () => {
      const { work } = pool;
      const cuts = pool.take(
        { x, lower: domain.lower, upper: domain.upper },
        most,
        LEAST_ROOM + ROOM * model.size,
      );
      subproblem.spend(pool.work - work);
      part.cuts += cuts.length;
      this.judgeSeparators();
      return cuts;
    });
  }

  /** A separator fails if the cuts that were taken cost it far more work than they cost on average. */
  private judgeSeparators(): void {
    const ran = (this.separators ?? []).filter(
      ({ statistics, before }) => statistics.work > before.work,
    );
    const cutsOf = ({ statistics, before }: Account): number => statistics.cuts - before.cuts;
    const workOf = ({ statistics, before }: Account): number => statistics.work - before.work;
    const [cuts, work] = [cutsOf, workOf].map((of) => ran.reduce((sum, one) => sum + of(one), 0));
    for (const account of ran) {
      const fails = cutsOf(account) <= (LEAST_YIELD * cuts * workOf(account)) / work;
      account.failures = fails ? account.failures + 1 : 0;
      account.before = { ...account.statistics };
    }
  }

  private retire(isIdle: (cut: Row, age: number) => boolean, fewest?: number): void {
    for (const cut of this.subproblem.relaxation.rows.retire(isIdle, fewest)) this.pool.add(cut);
  }
}

function isSlack(cut: Row, x: Float64Array): boolean {
  return activityOf(cut, x) < cut.upper - TIGHT * Math.max(1, Math.abs(cut.upper));
}
