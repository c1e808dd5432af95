// Cliques of the conflict graph. A literal is a signed variable with two values, and is true at the
// greater. At most one literal of a clique is true.
import { Activity } from "./activity.js";
import type { Domain } from "./domain.js";
import type { Inequalities } from "./inequalities.js";
import { columnOf, negated } from "./signed.js";

/** A knapsack gives its largest clique, and at most this many that differ from it in one literal. */
const MOST_VARIANTS = 20;
const NO_CLIQUES: readonly number[] = [];

/** Sets of binary values of which at most one can be taken. */
export class CliqueTable {
  readonly cliques: Int32Array[] = [];
  /** The number of literals in all the cliques. */
  size = 0;
  /** Entries touched so far. */
  work = 0;
  /** The indices of the cliques that hold each literal, in increasing order. */
  private readonly holding: (number[] | undefined)[];
  private readonly stamp: Int32Array;
  private now = 0;

  /** For n variables. */
  constructor(n: number) {
    this.holding = new Array<number[] | undefined>(2 * n).fill(undefined);
    this.stamp = new Int32Array(2 * n);
  }

  add(literals: ArrayLike<number>): void {
    const clique = Int32Array.from(literals);
    for (const s of clique) (this.holding[s] ??= []).push(this.cliques.length);
    this.cliques.push(clique);
    this.size += clique.length;
    this.work += 4 * clique.length + 20;
  }

  cliquesOf(s: number): readonly number[] {
    return this.holding[s] ?? NO_CLIQUES;
  }

  /** Whether the two cannot both be true. */
  areAdjacent(s: number, t: number): boolean {
    if (columnOf(s) === columnOf(t)) return s !== t;
    const [first, second] = [this.cliquesOf(s), this.cliquesOf(t)];
    let [p, q] = [0, 0];
    while (p < first.length && q < second.length && first[p] !== second[q]) {
      if (first[p] < second[q]) p++;
      else q++;
    }
    this.work += p + q + 2;
    return p < first.length && q < second.length;
  }

  /** The literals that share a clique with s, each once. */
  neighbours(s: number): number[] {
    const found: number[] = [];
    this.markNeighbours(s, found);
    return found;
  }

  /** Removes from the candidates those that are not adjacent to s. */
  keepAdjacent(s: number, candidates: number[]): void {
    let [kept, size] = [0, 0];
    const own = this.cliquesOf(s);
    for (const c of own) size += this.cliques[c].length;
    const marks = size < candidates.length * (own.length + 4);
    if (marks) this.markNeighbours(s);
    for (const t of candidates) {
      const isAdjacent = marks
        ? this.stamp[t] === this.now || t === negated(s)
        : this.areAdjacent(s, t);
      if (isAdjacent && t !== s) candidates[kept++] = t;
    }
    this.work += candidates.length + own.length;
    candidates.length = kept;
  }

  /**
   * Extends a clique greedily until no candidate is left, taking the last one first. The candidates
   * must be adjacent to all of the clique. A literal is passed over if its negation is in the clique.
   */
  grow(clique: number[], candidates: number[]): void {
    for (let s = candidates.pop(); s !== undefined; s = candidates.pop()) {
      if (clique.includes(negated(s))) continue;
      clique.push(s);
      this.keepAdjacent(s, candidates);
    }
  }

  /** Adds the cliques that the inequalities show among the binary variables, until the table has `most` literals. */
  addFrom(rows: Inequalities, domain: Domain, tolerance: number, most: number): void {
    const { start, variable, coefficient, side } = rows;
    const activity = new Activity();
    for (let i = 0; i < side.length && this.size < most; i++) {
      let [largest, second] = [0, 0];
      activity.clear();
      for (let p = start[i]; p < start[i + 1]; p++) {
        activity.add(coefficient[p], domain.bound[variable[p]]);
        if (!domain.isBinary(columnOf(variable[p]))) continue;
        second = Math.max(second, Math.min(largest, coefficient[p]));
        largest = Math.max(largest, coefficient[p]);
      }
      this.work += 3 * (start[i + 1] - start[i]);
      const room = activity.slack(side[i]) + activity.error + tolerance * Math.min(1, largest);
      if (activity.infinite > 0 || second === 0 || largest + second <= room) continue;
      const terms: number[] = [];
      for (let p = start[i]; p < start[i + 1]; p++) {
        if (domain.isBinary(columnOf(variable[p])) && largest + coefficient[p] > room)
          terms.push(p);
      }
      this.addKnapsack(rows, terms, room);
    }
  }

  /** Two of these terms exclude each other if their coefficients add up to more than `room`. */
  private addKnapsack(
    { variable, coefficient }: Inequalities,
    terms: number[],
    room: number,
  ): void {
    terms.sort((p, q) => coefficient[q] - coefficient[p]);
    const literals = terms.map((p) => variable[p]);
    const exclude = (k: number, l: number): boolean =>
      coefficient[terms[k]] + coefficient[terms[l]] > room;
    let size = 2;
    while (size < terms.length && exclude(size - 1, size)) size++;
    this.add(literals.slice(0, size));
    for (let k = size, last = Math.min(terms.length, size + MOST_VARIANTS); k < last; k++) {
      while (!exclude(size - 1, k)) size--;
      this.add([...literals.slice(0, size), literals[k]]);
    }
  }

  private markNeighbours(s: number, found?: number[]): void {
    const { stamp } = this;
    const now = ++this.now;
    stamp[s] = now;
    for (const c of this.cliquesOf(s)) {
      const clique = this.cliques[c];
      for (let p = 0; p < clique.length; p++) {
        if (stamp[clique[p]] !== now) found?.push(clique[p]);
        stamp[clique[p]] = now;
      }
      this.work += clique.length;
    }
  }
}
