// Generators of a problem's symmetry group, by individualization and refinement.
//
// Vertices v₁, v₂, … are individualized until no two share a cell. Then, from the last
// level back, we seek for each w in the cell of vₖ an automorphism that fixes v₁ … vₖ₋₁ and takes vₖ
// to w, unless those already found do so. As in Darga, Sakallah and Markov's method for sparse
// symmetries, two partitions are refined side by side, and only where they differ.
//
// The search does not backtrack, and stops at a limit on its work, so it may find only a subgroup.
// Each generator is checked exactly against the problem.
import { DisjointSets, type ValidProblem } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import { IndexSet } from "../index-set.js";
import { Graph } from "./graph.js";
import { Partition } from "./partition.js";

/** Takes variable from[k] to to[k], and leaves the others. */
export interface Permutation {
  from: number[];
  to: number[];
}

/** A step of this search takes about as long as touching this many entries of a matrix. */
const WORK_PER_STEP = 4;
/** A level is given up after this many vertices to which vₖ could not be taken. */
const MOST_FAILURES = 8;

/** The problem's H must be a matrix for any to be found. */
export function findGenerators(
  problem: ValidProblem,
  workLimit: number,
): { generators: Permutation[]; work: number } {
  const { H } = problem;
  if (H !== undefined && !("values" in H)) return { generators: [], work: 0 };
  const search = new AutomorphismSearch(new Graph(problem, H), workLimit);
  search.run();
  return { generators: search.generators, work: search.work };
}

class AutomorphismSearch {
  readonly generators: Permutation[] = [];
  /** The automorphism that is sought takes each cell of `left` to the same cell of `right`. */
  private readonly left: Partition;
  private readonly right: Partition;
  private readonly orbits: DisjointSets;
  /** The identity, except while a candidate is checked. */
  private readonly image: Int32Array;
  private readonly found: IndexSet;
  private steps: number;

  constructor(
    private readonly graph: Graph,
    private readonly limit: number,
  ) {
    this.left = new Partition(graph);
    this.right = new Partition(graph, this.left);
    this.orbits = new DisjointSets(graph.size);
    this.image = new Int32Array(graph.size).map((_, v) => v);
    this.found = new IndexSet(graph.size);
    this.steps = graph.size + graph.edgeHash.length;
  }

  get work(): number {
    return WORK_PER_STEP * (this.steps + this.left.work + this.right.work);
  }

  run(): void {
    const { left, right } = this;
    const path: { v: number; mark: number }[] = [];
    for (const v of this.base()) {
      // The greater part of the work is left for the way back.
      if (this.work > this.limit / 2) break;
      if (left.length[left.cellOf[v]] === 1) continue;
      path.push({ v, mark: left.splits.length });
      left.individualize(v);
      right.individualize(v);
    }
    for (let k = path.length - 1; k >= 0 && this.work < this.limit; k--) {
      this.undo(path[k].mark);
      this.completeOrbit(path[k].v, path[k + 1]?.v ?? path[k].v);
    }
  }

  /**
   * The vertices to individualize, those of small cells first. Where bins can be permuted and so can
   * items, each generator then moves only bins or only items.
   */
  private base(): Int32Array {
    const { order, cellOf, length } = this.left;
    const cellLength = (v: number): number => length[cellOf[v]];
    return order
      .filter((v) => cellLength(v) > 1)
      .sort((v, w) => cellLength(v) - cellLength(w) || cellOf[v] - cellOf[w] || v - w);
  }

  private undo(mark: number): void {
    this.left.undo(mark);
    this.right.undo(mark);
  }

  /** Seeks automorphisms that take v to each of the others in its cell, and first to `next`. */
  private completeOrbit(v: number, next: number): void {
    const { left, right, orbits } = this;
    const cell = left.cellOf[v];
    const mark = left.splits.length;
    const tried = [v];
    const isNew = (w: number): boolean => {
      this.steps += tried.length;
      return tried.every((other) => orbits.find(other) !== orbits.find(w));
    };
    while (orbits.size(v) < left.length[cell] && tried.length <= MOST_FAILURES) {
      const w = left.cellOf[next] === cell && isNew(next) ? next : this.members(cell).find(isNew);
      if (w === undefined || this.work > this.limit) return;
      const matches = left.individualize(v) === right.individualize(w) && this.reconcile(mark);
      if (!(matches && this.accept(mark))) tried.push(w);
      this.undo(mark);
    }
  }

  private members(cell: number): Int32Array {
    return this.right.order.subarray(cell, cell + this.right.length[cell]);
  }

  /** The vertices whose cells differ between the two sides, which were alike at the mark; sorted. */
  private differences(mark: number): Int32Array {
    const { left, right } = this;
    const { found } = this;
    found.clear();
    for (const { splits, order, length } of [left, right]) {
      for (let k = mark; k < splits.length; k++) {
        for (let p = splits[k]; p < splits[k] + length[splits[k]]; p++)
          if (left.cellOf[order[p]] !== right.cellOf[order[p]]) found.add(order[p]);
        this.steps += 2 * length[splits[k]];
      }
    }
    return found.members.slice(0, found.size).sort();
  }

  /** Individualizes until the two sides differ only in cells of one vertex. False if it cannot. */
  private reconcile(mark: number): boolean {
    const { left } = this;
    const isOpen = (u: number): boolean =>
      left.length[left.cellOf[u]] > 1 && left.cellOf[u] !== this.right.cellOf[u];
    while (this.work < this.limit) {
      const open = this.differences(mark).filter(isOpen);
      if (open.length === 0) return true;
      for (const u of open) if (isOpen(u) && !this.match(u)) return false;
    }
    return false;
  }

  /** Individualizes u on the left, and on the right a vertex that has the same effect. */
  private match(u: number): boolean {
    const { left, right } = this;
    const cell = left.cellOf[u];
    const mark = right.splits.length;
    // If t is already taken to u, then u is best taken to t: swaps are the sparsest generators.
    const t = right.length[right.cellOf[u]] === 1 ? left.order[right.cellOf[u]] : NONE;
    const trace = left.individualize(u);
    const fits = (w: number): boolean => {
      if (this.work > this.limit) return false;
      if (right.individualize(w) === trace) return true;
      right.undo(mark);
      return false;
    };
    if (t !== NONE && right.cellOf[t] === cell && fits(t)) return true;
    // Models list the parts of like things in like order, so the first is best matched with the first.
    const others = this.members(cell).slice().sort();
    this.steps += others.length;
    const strangers = others.filter((w) => left.cellOf[w] !== cell);
    return strangers.some(fits) || others.some(fits);
  }

  /** Checks the permutation that the two sides define, and keeps it if it is an automorphism. */
  private accept(mark: number): boolean {
    const { left, right, image, graph } = this;
    const moved = this.differences(mark);
    for (const v of moved) {
      image[v] = right.order[left.cellOf[v]];
      this.steps += 3 * graph.degree(v);
    }
    // The images must use up the moved vertices, each once.
    for (const v of moved) this.found.delete(image[v]);
    const isValid = this.found.size === 0 && graph.isAutomorphism(image, moved);
    if (isValid) {
      const from = Array.from(moved.filter((v) => v < graph.n));
      if (from.length > 0) this.generators.push({ from, to: from.map((v) => image[v]) });
      for (const v of moved) this.orbits.join(v, image[v]);
    }
    for (const v of moved) image[v] = v;
    return isValid;
  }
}
