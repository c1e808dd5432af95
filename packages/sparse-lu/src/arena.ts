// A WebAssembly memory from which typed arrays are cut, so that kernels can work on them in place.
// It never grows, so no array is ever detached, and its pages cost nothing until they are used.
// When it is full, or there is none, arrays are ordinary ones and their kernels run as TypeScript.
// A kernel finds an array by its `address`, which is 0 or absent unless the array is in the memory.
import { linkKernels, withAddress, type Addressed, type KernelModule } from "@qp/core/internal";

/** The kinds of array that an arena holds. */
export type TypedArray = Float64Array | Int32Array | Int8Array;

interface ArrayType<T> {
  new (length: number): T;
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const PAGE_BYTES = 65536;
/** Addresses stay below 2³⁰, so that they are small integers to every engine. */
const MOST_BYTES = 2 ** 30;
/** Addresses below this are left to the compiler's constants and the copies of kernels' records. */
const RESERVED_BYTES = 4096;
/** A released block is reused for anything that needs at least this share of it. */
const LEAST_USE = 0.25;
/** An array that outgrows its block gets one of this many times its length. */
const GROWTH = 1.5;

const arenaOfBuffer = new WeakMap<ArrayBufferLike, Arena>();

/** null where WebAssembly is missing, or short of addresses. */
function reserve(pages: number): WebAssembly.Memory | null {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    return null;
  }
}

/** Storage for arrays that kernels work on. */
export class Arena {
  /** The bytes that have been handed out. */
  used = RESERVED_BYTES;
  private readonly memory: WebAssembly.Memory | null;
  /** The size of the block at each address, and the addresses of those that are free. */
  private readonly blockBytes = new Map<number, number>();
  private readonly released: number[] = [];
  private readonly linked = new Map<object, unknown>();

  /** With no bytes, it has no memory. */
  constructor(bytes = 0) {
    const pages = Math.ceil(Math.min(bytes, MOST_BYTES) / PAGE_BYTES);
    this.memory = pages > 0 ? reserve(pages) : null;
    if (this.memory) arenaOfBuffer.set(this.memory.buffer, this);
  }

  /**
   * The array with another length, in the same arena if it is in one. It keeps its entries, and any
   * new ones are `blank`. The old array must not be used again.
   */
  static resized<T extends TypedArray>(array: T, length: number, blank = 0): T {
    if (length === array.length) return array;
    const Type = array.constructor as ArrayType<T>;
    const { buffer, byteOffset } = array;
    const arena = arenaOfBuffer.get(buffer);
    const room = arena?.blockBytes.get(byteOffset) ?? buffer.byteLength - byteOffset;
    let block = array;
    if (length * array.BYTES_PER_ELEMENT > room) {
      const longer = Math.ceil(array.length === 0 ? length : GROWTH * length);
      block = arena ? arena.allocate(Type, longer) : new Type(longer);
      block.set(array);
      arena?.release(array);
    }
    const result = new Type(block.buffer, block.byteOffset, length);
    result.fill(blank, array.length);
    return "address" in array ? withAddress(result, block.byteOffset) : result;
  }

  doubles(length: number): Float64Array {
    return this.allocate<Float64Array>(Float64Array, length);
  }

  ints(length: number): Int32Array {
    return this.allocate<Int32Array>(Int32Array, length);
  }

  bytes(length: number): Int8Array {
    return this.allocate<Int8Array>(Int8Array, length);
  }

  /** Takes back all its arrays. */
  clear(): void {
    if (this.memory) new Int8Array(this.memory.buffer).fill(0, RESERVED_BYTES, this.used);
    this.used = RESERVED_BYTES;
    this.blockBytes.clear();
    this.released.length = 0;
  }

  /** Takes back an array that will not be used again. */
  release({ byteOffset }: TypedArray): void {
    if (byteOffset > 0) this.released.push(byteOffset);
  }

  /** The module's kernels, for arrays from this arena. */
  link<Kernels>(module: KernelModule<Kernels>): Kernels {
    const { memory, linked } = this;
    if (memory === null) return module.portable;
    if (!linked.has(module)) linked.set(module, linkKernels(module, memory));
    return linked.get(module) as Kernels;
  }

  /** An array of zeros. */
  private allocate<T extends TypedArray>(Type: ArrayType<T>, length: number): Addressed<T> {
    const { memory, blockBytes, released } = this;
    if (memory === null) return withAddress(new Type(length), 0);
    const bytes = 8 * Math.ceil((Math.max(1, length) * Type.BYTES_PER_ELEMENT) / 8);
    const fitting = released.findIndex((address) => {
      const size = blockBytes.get(address) ?? 0;
      return bytes <= size && bytes >= LEAST_USE * size;
    });
    if (fitting >= 0) {
      const [address] = released.splice(fitting, 1);
      const array = new Type(memory.buffer, address, length);
      array.fill(0);
      return withAddress(array, address);
    }
    const address = this.used;
    if (address + bytes > memory.buffer.byteLength) return withAddress(new Type(length), 0);
    blockBytes.set(address, bytes);
    this.used += bytes;
    return withAddress(new Type(memory.buffer, address, length), address);
  }
}
