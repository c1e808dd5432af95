// Pairs of binaries that exclude each other, where the pairs are too many to be rows. They are zero
// conditions, and are enforced as such. This handler keeps the relaxation tight all the same: at each
// node it adds the cliques of their graph that the optimum breaks, as cuts Σ zⱼ ≤ 1.
import { CliqueTable, columnOf, plus } from "@qp/propagation/internal";
import type { Optimum } from "../search-relaxation.js";
import type { Row } from "../separators/row.js";
import type { Subproblem } from "../subproblem.js";
import type { ConstraintHandler, Enforcement } from "./handler.js";

/** A clique is cut if its sum passes 1 by this much: at the root, and in the tree. */
const ROOT_VIOLATION = 0.01;
const TREE_VIOLATION = 0.05;
/** A clique is grown only from a binary of at least this value. */
const LEAST_SEED = 0.1;
/** Cuts that have had no dual for this many optima are deleted, at least so many at a time. */
const OLDEST = 20;
const FEWEST_RETIRED = 50;

export class Exclusions implements ConstraintHandler {
  readonly name = "exclusions";
  readonly shapesRelaxation = true;
  private readonly own = new WeakSet<Row>();
  private violated: Row[] = [];
  private leastViolation = ROOT_VIOLATION;

  private constructor(
    private readonly subproblem: Subproblem,
    private readonly graph: CliqueTable,
    private readonly literals: readonly number[],
  ) {}

  /** None unless the model has such pairs, and its relaxation takes cuts. */
  static of(subproblem: Subproblem): Exclusions[] {
    const { problem, isInteger, omitted } = subproblem.model;
    const pairs = omitted.conditions
      .filter(({ value, column: j }) => value === 1 && isInteger[j] === 1)
      .filter(({ column: j }) => problem.lower[j] >= 0 && problem.upper[j] <= 1)
      .map(({ control, column }) => [plus(control), plus(column)]);
    if (pairs.length === 0 || !subproblem.relaxation.solver.cuts) return [];
    const graph = new CliqueTable(problem.n);
    for (const pair of pairs) graph.add(pair);
    return [new Exclusions(subproblem, graph, [...new Set(pairs.flat())])];
  }

  beginNode(depth: number): void {
    this.leastViolation = depth === 0 ? ROOT_VIOLATION : TREE_VIOLATION;
    const isIdle = (cut: Row, age: number): boolean => age > OLDEST && this.own.has(cut);
    this.subproblem.relaxation.rows.retire(isIdle, FEWEST_RETIRED);
  }

  isSatisfied({ x }: Optimum): boolean {
    const { graph, literals } = this;
    const { work } = graph;
    const value = (s: number): number => x[columnOf(s)];
    const seeds = literals.filter((s) => value(s) > LEAST_SEED).sort((s, t) => value(t) - value(s));
    const covered = new Set<number>();
    this.violated = [];
    for (const seed of seeds) {
      if (covered.has(seed)) continue;
      const clique = [seed];
      const candidates = graph.neighbours(seed).sort((s, t) => value(s) - value(t));
      graph.grow(clique, candidates);
      if (clique.reduce((sum, s) => sum + value(s), 0) <= 1 + this.leastViolation) continue;
      for (const s of clique) covered.add(s);
      const values = new Float64Array(clique.length).fill(1);
      this.violated.push({
        index: Int32Array.from(clique, columnOf),
        values,
        lower: -Infinity,
        upper: 1,
      });
    }
    this.subproblem.spend(graph.work - work + literals.length);
    return this.violated.length === 0;
  }

  enforce(): Enforcement {
    for (const cut of this.violated) this.own.add(cut);
    return { cuts: this.violated };
  }

  splitAnyway(): undefined {
    return undefined;
  }
}
