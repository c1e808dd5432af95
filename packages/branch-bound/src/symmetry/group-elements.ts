// A stock of elements of a symmetry group, listed by the variables that they move.
//
// The symmetries that are left at a node are sought among these. The generators alone would not do:
// of the swaps (1 2), (2 3) and (3 4), none joins 1 to 3 once 2 has been branched on. So the stock
// also holds conjugates g p g⁻¹, which are the other swaps, and some products g p.
import type { SearchModel } from "../search-model.js";
import { findGenerators, type Permutation } from "./automorphisms.js";
import { mix } from "./graph.js";

/** The stock grows until its elements move this many variables in all. */
const MOST_ENTRIES = 100_000;
/** Products are added only up to this many elements, which is the whole of a small group. */
const MOST_WITH_PRODUCTS = 200;

/** One element's effect on a variable. */
export interface Image {
  element: number;
  column: number;
}

/** There is no group if no symmetry that moves an integer is found within the limit. */
export function findGroup(
  { problem, isInteger }: SearchModel,
  workLimit: number,
): { group?: GroupElements; work: number } {
  const { generators, work } = findGenerators(problem, workLimit);
  const useful = generators.filter(({ from }) => from.some((j) => isInteger[j]));
  if (useful.length === 0) return { work };
  const group = new GroupElements(problem.n, useful, workLimit / 2);
  return { group, work: work + group.work };
}

export class GroupElements {
  /** The images of each variable under the elements that move it. */
  readonly imagesOf: (Image[] | undefined)[];
  /** Entries touched in making the stock. */
  work = 0;
  private readonly elements: Permutation[] = [];
  private readonly hashes = new Set<number>();
  private entries = 0;
  /** The generator at hand, in full. */
  private readonly g: Int32Array;

  constructor(
    n: number,
    private readonly generators: readonly Permutation[],
    private readonly workLimit: number,
  ) {
    this.imagesOf = new Array(n).fill(undefined);
    this.g = new Int32Array(n).map((_, j) => j);
    for (const generator of generators) this.add(generator);
    this.close((p) => this.conjugate(p), Infinity);
    this.close((p, g) => this.product(p, g), MOST_WITH_PRODUCTS);
  }

  get count(): number {
    return this.elements.length;
  }

  /** Combines the generators with the elements that they overlap, and then with the new elements. */
  private close(combine: (p: Permutation, g: Permutation) => Permutation, most: number): void {
    const { g, elements } = this;
    const isFull = (): boolean =>
      this.count >= most || this.entries > MOST_ENTRIES || this.work > this.workLimit;
    for (let [start, end] = [0, this.count]; start < end; [start, end] = [end, this.count]) {
      for (const generator of this.generators) {
        if (isFull()) return;
        generator.from.forEach((j, k) => (g[j] = generator.to[k]));
        for (const element of this.overlapping(generator)) {
          if (element >= start && element < end && !isFull())
            this.add(combine(elements[element], generator));
        }
        for (const j of generator.from) g[j] = j;
      }
    }
  }

  private overlapping({ from }: Permutation): Set<number> {
    const found = new Set<number>();
    for (const j of from) {
      const images = this.imagesOf[j] ?? [];
      for (const { element } of images) found.add(element);
      this.work += 4 * images.length;
    }
    return found;
  }

  private conjugate({ from, to }: Permutation): Permutation {
    return { from: from.map((j) => this.g[j]), to: to.map((j) => this.g[j]) };
  }

  private product(p: Permutation, generator: Permutation): Permutation {
    const image = new Map(generator.from.map((j) => [j, this.g[j]]));
    p.from.forEach((j, k) => image.set(j, this.g[p.to[k]]));
    const moved = [...image].filter(([j, k]) => j !== k);
    this.work += 20 * image.size;
    return { from: moved.map(([j]) => j), to: moved.map(([, k]) => k) };
  }

  /** Two elements with one hash are taken for the same, which at worst leaves one out. */
  private add(permutation: Permutation): void {
    const { from, to } = permutation;
    const hash = from.reduce((sum, j, k) => sum + mix(mix(0, j), to[k]), 0);
    this.work += 4 * from.length;
    if (from.length === 0 || this.hashes.has(hash)) return;
    this.hashes.add(hash);
    const element = this.elements.push(permutation) - 1;
    from.forEach((j, k) => (this.imagesOf[j] ??= []).push({ element, column: to[k] }));
    this.entries += from.length;
  }
}
