// A memory of fixed size with the kernels that work on it. It never grows, so no view of it is
// ever detached.
import { QpError } from "@qp/core";
import { linkKernels, type KernelModule } from "@qp/core/internal";
import { compileKernels } from "./generated/module.js";
import type { Kernels } from "./kernels/kernels.js";
import { PortableKernels } from "./kernels/portable.js";

/** `simd` is WebAssembly; `portable` is TypeScript. */
export type KernelSet = "simd" | "portable";

/** The bytes at the start of every arena that the kernels use as scratch. */
export const RESERVED_BYTES = 8192;
/** Addresses stay below 2³¹, so that they are small integers to JavaScript. */
const MAX_BYTES = 2 ** 31 - 2 ** 16;
const SMALL_BYTES = 2 ** 22;
const WASM_PAGE_BYTES = 65536;

export interface Arena {
  readonly buffer: ArrayBuffer;
  readonly kernels: Kernels;
  readonly kernelSet: KernelSet;
  /** Another package's kernels, for arrays in this memory. */
  link<Others>(module: KernelModule<Others>): Others;
}

/** Compiled on first use; null where WebAssembly or its SIMD is missing or forbidden. */
let compiled: WebAssembly.Module | null | undefined;

function compile(): WebAssembly.Module | null {
  try {
    return compileKernels();
  } catch {
    return null;
  }
}

function simdArena(bytes: number): Arena | undefined {
  if (compiled === undefined) compiled = compile();
  if (compiled === null) return undefined;
  try {
    const pages = Math.ceil(bytes / WASM_PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
    const linked = new Map<object, unknown>();
    const link = <Others>(module: KernelModule<Others>): Others => {
      if (!linked.has(module)) linked.set(module, linkKernels(module, memory));
      return linked.get(module) as Others;
    };
    const kernels = exports as unknown as Kernels;
    return { buffer: memory.buffer, kernels, kernelSet: "simd", link };
  } catch {
    // Engines reserve gigabytes of addresses for each memory, and collect garbage before they give
    // up. Where even a small one is refused, asking again would only waste that time.
    if (bytes <= SMALL_BYTES) compiled = null;
    return undefined;
  }
}

/** A zeroed arena, with the portable kernels if they are asked for or the others cannot be had. */
export function createArena(bytes: number, wanted: KernelSet): Arena {
  const refusal = (reason: string): QpError =>
    new QpError(
      "too-large",
      `Dense storage of ${Math.ceil(bytes / 2 ** 20)} MB is needed, ${reason}.`,
    );
  if (!(bytes <= MAX_BYTES)) throw refusal("above the limit of 2 GB");
  const arena = wanted === "simd" ? simdArena(bytes) : undefined;
  if (arena) return arena;
  try {
    const buffer = new ArrayBuffer(bytes);
    const kernels = new PortableKernels(buffer);
    return { buffer, kernels, kernelSet: "portable", link: (module) => module.portable };
  } catch {
    throw refusal("and that much memory is not to be had");
  }
}
