// Refines a separator by the moves of Fiduccia and Mattheyses. A node of the separator goes to one
// part, and pulls its neighbours of the other part into the separator. A pass moves nodes one way, the
// one that pulls in the least weight first. It goes on past a local minimum, and returns to the best.
// Invariant: no edge joins part 0 to part 1.
import type { Pace } from "@qp/core/internal";
import type { WeightedGraph } from "./coarsening.js";
import { DegreeLists } from "./degree-lists.js";

export const SEPARATOR = 2;

const MOST_PASSES = 10;
/** A pass ends after this many moves that have not beaten its best. */
const PATIENCE = 100;
/** Each move's growth of the separator is clamped to this range, to serve as a key. */
const KEY_RANGE = 1024;

export class Partition {
  /** The weights of the two parts and of the separator. */
  private readonly total = new Int32Array(3);
  /** For a node of the separator, how much its move would add to the separator's weight. */
  private readonly growth: Int32Array;
  private readonly queue: DegreeLists;
  /** Pairs of a node and the part that it has left, since the best partition of this pass. */
  private readonly undo: number[] = [];
  private work = 0;

  constructor(
    private readonly graph: WeightedGraph,
    readonly part: Int8Array,
  ) {
    for (let i = 0; i < graph.cols; i++) this.total[part[i]] += graph.weight[i];
    this.growth = new Int32Array(graph.cols);
    this.queue = new DegreeLists(graph.cols, 2 * KEY_RANGE + 1);
  }

  /** |S| / (|A|·|B|), which prefers a small separator S and even parts A and B. */
  get cost(): number {
    const { total } = this;
    return (total[SEPARATOR] + 1) / (total[0] * total[1]);
  }

  refine(pace: Pace): this {
    let to = this.total[0] < this.total[1] ? 0 : 1;
    for (let pass = 0, failures = 0; pass < MOST_PASSES && failures < 2; pass++, to = 1 - to) {
      failures = this.pass(to) ? 0 : failures + 1;
      pace.spend(this.graph.cols + this.work);
      this.work = 0;
    }
    return this;
  }

  /** Moves nodes to one part. True if that lowered the cost. */
  private pass(to: number): boolean {
    const { part, queue, undo } = this;
    for (let i = 0; i < part.length; i++) if (part[i] === SEPARATOR) this.enqueue(i, 1 - to);
    const before = this.cost;
    let best = before;
    for (let idle = 0; idle < PATIENCE && queue.size > 0; idle++) {
      this.move(queue.takeLeast(), to);
      if (!(this.cost < best)) continue;
      best = this.cost;
      idle = undo.length = 0;
    }
    queue.clear();
    for (let t = undo.length - 2; t >= 0; t -= 2) this.assign(undo[t], undo[t + 1]);
    undo.length = 0;
    return best < before;
  }

  private move(i: number, to: number): void {
    const { part, growth, queue, undo } = this;
    const { colStart, rowIndex, weight } = this.graph;
    undo.push(i, SEPARATOR);
    this.assign(i, to);
    for (let p = colStart[i]; p < colStart[i + 1]; p++) {
      const pulled = rowIndex[p];
      if (part[pulled] !== 1 - to) continue;
      for (let q = colStart[pulled]; q < colStart[pulled + 1]; q++) {
        const j = rowIndex[q];
        if (part[j] !== SEPARATOR) continue;
        queue.remove(j);
        queue.insert(j, keyOf((growth[j] -= weight[pulled])));
      }
      undo.push(pulled, 1 - to);
      this.assign(pulled, SEPARATOR);
      this.enqueue(pulled, 1 - to);
    }
  }

  private enqueue(i: number, otherPart: number): void {
    const { colStart, rowIndex, weight } = this.graph;
    let growth = -weight[i];
    for (let p = colStart[i]; p < colStart[i + 1]; p++) {
      if (this.part[rowIndex[p]] === otherPart) growth += weight[rowIndex[p]];
    }
    this.queue.insert(i, keyOf((this.growth[i] = growth)));
    this.work += 3 * (colStart[i + 1] - colStart[i]);
  }

  private assign(i: number, to: number): void {
    this.total[this.part[i]] -= this.graph.weight[i];
    this.total[(this.part[i] = to)] += this.graph.weight[i];
  }
}

function keyOf(growth: number): number {
  return KEY_RANGE + Math.max(-KEY_RANGE, Math.min(growth, KEY_RANGE));
}
