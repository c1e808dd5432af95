// Approximate minimum degree ordering (Amestoy, Davis and Duff).
//
// Elimination is simulated on a quotient graph. An eliminated node becomes an *element*: the clique
// of its neighbours, stored as a list. A *variable* lists the elements it belongs to, then the
// variables it still meets directly; that list never grows. Variables with equal lists are merged
// into one of greater weight. With p the latest pivot, the degree of a variable i in it is at most
//   |variables of i| + |p \ i| + Σ |e \ p|   over the other elements e of i.
// The next pivot is chosen by the fill that this degree implies, less the clique p that is already
// there, with a preference for heavy variables (after Rothberg and Eisenstat).
import type { Pace } from "@qp/core/internal";
import { DegreeLists } from "./degree-lists.js";
import { NONE, type Graph } from "./graph.js";

/**
 * The nodes in an order of elimination that keeps the factor sparse. Those with more than `dense`
 * neighbours come last. The others keep to the order of their stages, which count from 0.
 */
export function minimumDegree(
  K: Graph,
  dense: number,
  pace: Pace,
  stage: Int32Array = new Int32Array(K.cols),
): Int32Array {
  pace.spend(K.colStart[K.cols]);
  const graph = new QuotientGraph(K, dense, stage);
  pace.spend(K.colStart[K.cols]);
  while (graph.remaining > 0) {
    graph.eliminateNext();
    pace.spend(graph.work);
    graph.work = 0;
  }
  return graph.order;
}

class QuotientGraph {
  readonly order: Int32Array;
  /** The total weight of the variables. */
  remaining = 0;
  work = 0;
  private ordered = 0;

  /** Variable i lists `length[i]` nodes from `start[i]`, of which `elementCount[i]` are elements. */
  private readonly neighbours: Int32Array;
  /** Element e lists `length[e]` variables from `start[e]`. */
  private members: Int32Array;
  private membersEnd = 0;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly elementCount: Int32Array;

  /** How many nodes a variable stands for; 0 for all that is not a variable. */
  private readonly weight: Int32Array;
  /** The nodes that a variable stands for, as a ring. */
  private readonly nextMerged: Int32Array;
  /** The weight of an element's members; 0 once it is absorbed into another. */
  private readonly size: Int32Array;
  private readonly degree: Int32Array;
  /** Holds the variables of the open stage. */
  private readonly queue: DegreeLists;
  private openStage = -1;

  /** The latest pivot that met this node. */
  private readonly metBy: Int32Array;
  /** |e \ p|, for the elements that the pivot p has met. */
  private readonly outside: Int32Array;
  private readonly hash: Int32Array;
  private readonly hashHead: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly listedBy: Int32Array;
  private comparisons = 0;

  constructor(
    { cols: n, colStart, rowIndex }: Graph,
    dense: number,
    private readonly stage: Int32Array,
  ) {
    const perNode = (): Int32Array => new Int32Array(n);
    this.order = perNode();
    this.neighbours = new Int32Array(colStart[n]);
    this.members = new Int32Array(colStart[n] + n);
    this.start = colStart.slice(0, n);
    this.length = perNode();
    this.elementCount = perNode();
    this.weight = perNode();
    this.nextMerged = perNode();
    this.size = perNode();
    this.degree = perNode();
    this.queue = new DegreeLists(n);
    this.metBy = perNode().fill(NONE);
    this.outside = perNode();
    this.hash = perNode();
    this.hashHead = perNode().fill(NONE);
    this.hashNext = perNode();
    this.listedBy = perNode();

    const { weight, neighbours } = this;
    for (let i = n - 1, last = n; i >= 0; i--) {
      if (colStart[i + 1] - colStart[i] > dense) this.order[--last] = i;
      else this.remaining += weight[i] = 1;
    }
    for (let i = n - 1; i >= 0; i--) {
      if (weight[i] === 0) continue;
      let end = colStart[i];
      for (let p = colStart[i]; p < colStart[i + 1]; p++) {
        const j = rowIndex[p];
        if (j !== i && weight[j] > 0) neighbours[end++] = j;
      }
      this.nextMerged[i] = i;
      this.degree[i] = this.length[i] = end - colStart[i];
    }
  }

  eliminateNext(): void {
    while (this.queue.size === 0) this.openNextStage();
    const pivot = this.queue.takeLeast();
    this.retire(pivot);
    this.formElement(pivot);
    this.measureOutside(pivot);
    this.updateLists(pivot);
    this.mergeIndistinguishable(pivot);
    this.requeue(pivot);
  }

  private openNextStage(): void {
    const { weight, stage, degree } = this;
    this.openStage++;
    for (let i = weight.length - 1; i >= 0; i--) {
      if (weight[i] > 0 && stage[i] === this.openStage) this.queue.insert(i, degree[i]);
    }
  }

  /** Puts the nodes that variable i stands for next in the order. */
  private retire(i: number): void {
    for (let k = this.weight[i], j = i; k > 0; k--, j = this.nextMerged[j]) {
      this.order[this.ordered++] = j;
    }
    this.remaining -= this.weight[i];
    this.weight[i] = 0;
  }

  /** The pivot becomes the union of its variables and its elements, which it absorbs. */
  private formElement(pivot: number): void {
    if (this.membersEnd + this.remaining > this.members.length) this.compactMembers();
    const { neighbours, members, start, length } = this;
    const first = this.membersEnd;
    const firstVariable = start[pivot] + this.elementCount[pivot];
    for (let p = start[pivot]; p < firstVariable; p++) {
      const e = neighbours[p];
      if (this.size[e] === 0) continue;
      this.enlist(pivot, members, start[e], start[e] + length[e]);
      this.size[e] = 0;
    }
    this.enlist(pivot, neighbours, firstVariable, start[pivot] + length[pivot]);
    start[pivot] = first;
    length[pivot] = this.membersEnd - first;
  }

  private enlist(pivot: number, list: Int32Array, from: number, to: number): void {
    const { weight, metBy, members } = this;
    for (let p = from; p < to; p++) {
      const i = list[p];
      if (weight[i] === 0 || metBy[i] === pivot) continue;
      metBy[i] = pivot;
      members[this.membersEnd++] = i;
      if (this.stage[i] === this.openStage) this.queue.remove(i);
    }
  }

  /** Closes the gaps left by absorbed elements, which lie in the order of their elimination. */
  private compactMembers(): void {
    const { members, start, length } = this;
    let end = 0;
    for (let k = 0; k < this.ordered; k++) {
      const e = this.order[k];
      if (this.size[e] === 0) continue;
      members.copyWithin(end, start[e], start[e] + length[e]);
      start[e] = end;
      end += length[e];
    }
    this.membersEnd = end;
    if (2 * (end + this.remaining) <= members.length) return;
    this.members = new Int32Array(2 * (end + this.remaining));
    this.members.set(members.subarray(0, end));
  }

  /** Finds |e \ pivot| for every element e that shares a variable with the pivot. */
  private measureOutside(pivot: number): void {
    const { neighbours, members, start, elementCount, weight, size, metBy, outside } = this;
    for (let q = start[pivot]; q < this.membersEnd; q++) {
      const i = members[q];
      const shared = weight[i];
      for (let p = start[i], end = p + elementCount[i]; p < end; p++) {
        const e = neighbours[p];
        outside[e] = (metBy[e] === pivot ? outside[e] : size[e]) - shared;
        metBy[e] = pivot;
      }
    }
  }

  /** Drops from each member's list what the pivot now covers, and bounds its degree outside it. */
  private updateLists(pivot: number): void {
    const { neighbours, members, start, length, elementCount, weight, metBy, outside } = this;
    for (let q = start[pivot]; q < this.membersEnd; q++) {
      const i = members[q];
      const first = start[i];
      let p = first;
      let kept = first;
      let degree = 0;
      let hash = 0;
      for (const end = first + elementCount[i]; p < end; p++) {
        const e = neighbours[p];
        if (outside[e] > 0) {
          neighbours[kept++] = e;
          degree += outside[e];
          hash = (hash + e) | 0;
        } else this.size[e] = 0;
      }
      const firstVariable = kept;
      for (const end = first + length[i]; p < end; p++) {
        const j = neighbours[p];
        if (weight[j] === 0 || metBy[j] === pivot) continue;
        neighbours[kept++] = j;
        degree += weight[j];
        hash = (hash + j) | 0;
      }
      this.work += length[i];
      if (degree === 0) {
        this.retire(i); // it meets only the pivot's clique, and so causes no fill
        continue;
      }
      // There is room: the list has lost the pivot, or an element that the pivot absorbed.
      neighbours[kept] = neighbours[firstVariable];
      neighbours[firstVariable] = pivot;
      elementCount[i] = firstVariable + 1 - first;
      length[i] = kept + 1 - first;
      this.degree[i] = Math.min(this.degree[i], degree);
      const bucket = (this.hash[i] = (hash & 0x3fffffff) % weight.length);
      this.hashNext[i] = this.hashHead[bucket];
      this.hashHead[bucket] = i;
    }
  }

  private mergeIndistinguishable(pivot: number): void {
    const { members, weight, hash, hashHead, hashNext, nextMerged } = this;
    for (let q = this.start[pivot]; q < this.membersEnd; q++) {
      if (weight[members[q]] === 0) continue;
      const bucket = hash[members[q]];
      for (let i = hashHead[bucket]; i !== NONE; i = hashNext[i]) {
        if (weight[i] === 0 || hashNext[i] === NONE) continue;
        this.markList(i);
        for (let j = hashNext[i]; j !== NONE; j = hashNext[j]) {
          if (weight[j] === 0 || this.length[j] !== this.length[i]) continue;
          if (this.stage[j] !== this.stage[i] || !this.isMarked(j)) continue;
          weight[i] += weight[j];
          weight[j] = 0;
          const after = nextMerged[i];
          nextMerged[i] = nextMerged[j];
          nextMerged[j] = after;
        }
      }
      hashHead[bucket] = NONE;
    }
  }

  private markList(i: number): void {
    const mark = ++this.comparisons;
    for (let p = this.start[i], end = p + this.length[i]; p < end; p++) {
      this.listedBy[this.neighbours[p]] = mark;
    }
  }

  private isMarked(i: number): boolean {
    for (let p = this.start[i], end = p + this.length[i]; p < end; p++) {
      if (this.listedBy[this.neighbours[p]] !== this.comparisons) return false;
    }
    return true;
  }

  /** Completes the element, and returns its members to the queue with their new degrees. */
  private requeue(pivot: number): void {
    const { members, weight, degree } = this;
    const first = this.start[pivot];
    let end = first;
    let size = 0;
    for (let q = first; q < this.membersEnd; q++) {
      const i = members[q];
      if (weight[i] === 0) continue;
      members[end++] = i;
      size += weight[i];
    }
    this.membersEnd = end;
    this.length[pivot] = end - first;
    this.size[pivot] = size;
    for (let q = first; q < end; q++) {
      const i = members[q];
      degree[i] = Math.min(degree[i] + size, this.remaining) - weight[i];
      if (this.stage[i] !== this.openStage) continue;
      const fill = degree[i] ** 2 - (size - weight[i]) ** 2;
      this.queue.insert(i, Math.floor(Math.sqrt(fill / Math.sqrt(weight[i]))));
    }
  }
}
