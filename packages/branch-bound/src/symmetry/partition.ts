// An ordered partition of a graph's vertices, under colour refinement: a cell is split when its
// vertices differ in their edges into another cell. A cell is a stretch of `order`, and is named by
// the position at which it starts. Nothing here depends on how the vertices are numbered, so two
// partitions that an automorphism maps to each other split at the same positions.
import { mix, type Graph } from "./graph.js";

export class Partition {
  readonly order: Int32Array;
  readonly cellOf: Int32Array;
  /** The length of the cell that starts at each position. */
  readonly length: Int32Array;
  /** The cells that have been split off, oldest first. Its length is the mark that `undo` takes. */
  readonly splits: number[] = [];
  /** Edges and vertices touched so far. */
  work = 0;

  private readonly position: Int32Array;
  /** The cells by which the others have still to be split. */
  private readonly queue: number[] = [];
  private readonly isQueued: Uint8Array;
  /** The hash of each vertex's edges into the cell at hand. */
  private readonly key: Int32Array;
  /** So many vertices at the end of each cell have such an edge. */
  private readonly touched: Int32Array;
  /** A hash of the splits of the present refinement. */
  private trace = 0;

  /** Starts as the coarsest stable partition, or as a copy of another that has not been split since. */
  constructor(
    private readonly graph: Graph,
    original?: Partition,
  ) {
    const { size } = graph;
    this.order = original?.order.slice() ?? new Int32Array(size).map((_, v) => v);
    this.position = original?.position.slice() ?? this.order.slice();
    this.cellOf = original?.cellOf.slice() ?? new Int32Array(size);
    this.length = original?.length.slice() ?? new Int32Array(size);
    this.isQueued = new Uint8Array(size);
    this.key = new Int32Array(size);
    this.touched = new Int32Array(size);
    if (original || size === 0) return;
    this.length[0] = this.touched[0] = size;
    this.key.set(graph.vertexHash);
    this.enqueue(0);
    this.split(0);
    this.refine();
    this.splits.length = 0;
  }

  /** Gives v a cell of its own, and refines. Returns a hash of the splits that followed. */
  individualize(v: number): number {
    const cell = this.cellOf[v];
    this.trace = 0;
    this.touch(v);
    this.key[v] = 1;
    this.split(cell);
    this.refine();
    return this.trace;
  }

  /** Merges cells until only this many splits are left. */
  undo(mark: number): void {
    const { order, cellOf, length, splits } = this;
    for (let k = splits.length - 1; k >= mark; k--) {
      const cell = splits[k];
      const previous = cellOf[order[cell - 1]];
      for (let p = cell; p < cell + length[cell]; p++) cellOf[order[p]] = previous;
      length[previous] += length[cell];
      this.work += length[cell];
    }
    splits.length = mark;
  }

  private refine(): void {
    const { queue, order, cellOf, length, key, touched } = this;
    const { edges, edgeHash } = this.graph;
    for (let k = 0; k < queue.length; k++) {
      const splitter = queue[k];
      this.isQueued[splitter] = 0;
      const cells: number[] = [];
      // A copy, since an edge within the cell reorders it.
      for (const v of order.slice(splitter, splitter + length[splitter])) {
        for (let p = edges.colStart[v], end = edges.colStart[v + 1]; p < end; p++) {
          const w = edges.rowIndex[p];
          if (length[cellOf[w]] === 1) continue;
          if (touched[cellOf[w]] === 0) cells.push(cellOf[w]);
          this.touch(w);
          key[w] += edgeHash[p];
        }
        this.work += 4 + this.graph.degree(v);
      }
      for (const cell of cells.sort((a, b) => a - b)) this.split(cell);
    }
    queue.length = 0;
  }

  /** Moves v among the touched vertices at the end of its cell, unless it is there. */
  private touch(v: number): void {
    const { order, position } = this;
    const cell = this.cellOf[v];
    const p = cell + this.length[cell] - this.touched[cell] - 1;
    if (position[v] > p) return;
    order[position[v]] = order[p];
    position[order[p]] = position[v];
    order[p] = v;
    position[v] = p;
    this.touched[cell]++;
    this.key[v] = 0;
  }

  /** Splits a cell into its untouched vertices, and then the touched ones by their keys. */
  private split(cell: number): void {
    const { order, cellOf, length, key, splits } = this;
    const end = cell + length[cell];
    const first = end - this.touched[cell];
    this.touched[cell] = 0;
    this.sortByKey(first, end);
    const mark = splits.length;
    let part = cell;
    for (let p = first; p < end; p++) {
      const v = order[p];
      if (p > cell && (p === first || key[v] !== key[order[p - 1]])) {
        length[part] = p - part;
        splits.push((part = p));
        this.trace = mix(mix(this.trace, p), key[v]);
      }
      cellOf[v] = part;
    }
    length[part] = end - part;

    // If the whole cell has had its turn, then what one part would split follows from the others.
    let spared = cell;
    for (let k = mark; k < splits.length && !this.isQueued[cell]; k++)
      if (length[splits[k]] > length[spared]) spared = splits[k];
    if (spared !== cell) this.enqueue(cell);
    for (let k = mark; k < splits.length; k++) if (splits[k] !== spared) this.enqueue(splits[k]);
  }

  private sortByKey(start: number, end: number): void {
    const { order, position, key } = this;
    let p = start + 1;
    while (p < end && key[order[p - 1]] <= key[order[p]]) p++;
    this.work += end - start;
    if (p >= end) return;
    order.subarray(start, end).sort((v, w) => key[v] - key[w]);
    for (p = start; p < end; p++) position[order[p]] = p;
    this.work += (end - start) * Math.ceil(Math.log2(end - start));
  }

  private enqueue(cell: number): void {
    this.isQueued[cell] = 1;
    this.queue.push(cell);
  }
}
