// Memory that the kernels can reach, and that nobody has to free.
//
// A large workspace has an arena to itself, which is collected with it. Small ones are dealt pages
// of one shared arena, round and round, and keep those addresses for life. Two of them may be dealt
// the same pages: the one that claims them moves the other's numbers out to an ordinary array,
// from which its own next claim moves them back. So views never change, the shared memory never
// grows, and a solver that has its pages to itself copies nothing.
import { withAddress, type Addressed } from "@qp/core/internal";
import { createArena, RESERVED_BYTES, type Arena, type KernelSet } from "./arena.js";
import type { Address, Kernels } from "./kernels/kernels.js";

const PAGE_BYTES = 4096;
const SHARED_PAGES = 1024;
const MOST_PAGES_SHARED = SHARED_PAGES / 4;
const FIRST_PAGE = RESERVED_BYTES / PAGE_BYTES;

let shared: Arena | undefined;
let nextPage = FIRST_PAGE;
/** Whose numbers each page of the shared arena holds. */
const occupants: (Workspace | undefined)[] = [];

/** A vector in a workspace. */
export type DenseVector = Addressed<Float64Array>;
/** Likewise, of integers. */
export type IndexVector = Addressed<Int32Array>;

/** A matrix in a workspace, stored by rows: entry (i, j) is data[i · stride + j]. */
export class Block {
  readonly address: Address;

  constructor(
    readonly data: Float64Array,
    readonly stride: number,
  ) {
    this.address = data.byteOffset;
  }

  /** The numbers of a workspace that a rows × cols matrix takes. */
  static size(rows: number, cols: number): number {
    return rows * strideFor(cols);
  }

  /** The address of entry (i, j). */
  at(i: number, j = 0): Address {
    return this.address + 8 * (i * this.stride + j);
  }
}

/** Rows start on a pair, and never a large power of two apart, which would crowd the cache. */
function strideFor(cols: number): number {
  const even = cols + (cols & 1);
  return even > 0 && even % 64 === 0 ? even + 2 : even;
}

/**
 * A fixed amount of zeroed memory, to be cut into vectors and matrices. Call `claim` before using
 * them whenever other code may have run since the last use.
 */
export class Workspace {
  readonly kernels: Kernels;
  readonly kernelSet: KernelSet;
  readonly link: Arena["link"];
  private readonly buffer: ArrayBuffer;
  private readonly start: Address;
  private readonly end: Address;
  private free: Address;
  private resident: boolean;
  private saved: Float64Array | undefined;

  /** Room for `size` doubles. Each vector takes an even number of them. */
  constructor(size: number, wanted: KernelSet = "simd") {
    const pages = Math.max(1, Math.ceil((8 * size) / PAGE_BYTES));
    const alone = pages > MOST_PAGES_SHARED || wanted === "portable";
    const arena = alone
      ? createArena((FIRST_PAGE + pages) * PAGE_BYTES, wanted)
      : (shared ??= createArena(SHARED_PAGES * PAGE_BYTES, wanted));
    this.kernels = arena.kernels;
    this.kernelSet = arena.kernelSet;
    this.link = arena.link;
    this.buffer = arena.buffer;
    this.free = this.start = (alone ? FIRST_PAGE : dealPages(pages)) * PAGE_BYTES;
    this.end = this.start + pages * PAGE_BYTES;
    this.resident = alone;
    this.saved = undefined;
    this.claim();
  }

  /** Makes the views show this workspace's own numbers. Free when they already do. */
  claim(): void {
    if (!this.resident) this.moveIn();
  }

  vector(length: number): DenseVector {
    const address = this.take(length);
    return withAddress(new Float64Array(this.buffer, address, length), address);
  }

  matrix(rows: number, cols: number): Block {
    return new Block(this.vector(Block.size(rows, cols)), strideFor(cols));
  }

  /** Takes half as many doubles as it has entries. */
  integers(length: number): IndexVector {
    const address = this.take(Math.ceil(length / 2));
    return withAddress(new Int32Array(this.buffer, address, length), address);
  }

  private take(doubles: number): Address {
    const address = this.free;
    this.free += 8 * (doubles + (doubles & 1));
    if (this.free > this.end) throw new RangeError("The workspace is too small for this vector.");
    return address;
  }

  private contents(): Float64Array {
    return new Float64Array(this.buffer, this.start, (this.end - this.start) / 8);
  }

  private moveIn(): void {
    for (let page = this.start / PAGE_BYTES; page < this.end / PAGE_BYTES; page++) {
      occupants[page]?.moveOut();
      occupants[page] = this;
    }
    if (this.saved) this.contents().set(this.saved);
    else this.contents().fill(0);
    this.resident = true;
  }

  private moveOut(): void {
    if (this.saved) this.saved.set(this.contents());
    else this.saved = this.contents().slice();
    occupants.fill(undefined, this.start / PAGE_BYTES, this.end / PAGE_BYTES);
    this.resident = false;
  }
}

function dealPages(count: number): number {
  if (nextPage + count > SHARED_PAGES) nextPage = FIRST_PAGE;
  nextPage += count;
  return nextPage - count;
}

/**
 * Which kernels the solvers run on here: `simd` is WebAssembly, and `portable` is the slower
 * TypeScript that takes over where WebAssembly is missing or forbidden.
 */
export function kernelsInUse(): KernelSet {
  return new Workspace(0).kernelSet;
}
