// A memory of fixed size with the kernels that work on it. It never grows, so no view of it is
// ever detached.
import { QpError } from "@qp/core";
import { BINARY } from "./generated/binary.js";
import type { Kernels } from "./kernels/kernels.js";
import { PortableKernels } from "./kernels/portable.js";

/** `simd` is WebAssembly; `portable` is TypeScript. */
export type KernelSet = "simd" | "portable";

/** The bytes at the start of every arena that the kernels use as scratch. */
export const RESERVED_BYTES = 8192;
/** Addresses stay below 2³¹, so that they are small integers to JavaScript. */
const MAX_BYTES = 2 ** 31 - 2 ** 16;
const WASM_PAGE_BYTES = 65536;

export interface Arena {
  readonly buffer: ArrayBuffer;
  readonly kernels: Kernels;
  readonly kernelSet: KernelSet;
}

/** Compiled on first use; null where WebAssembly or its SIMD is missing or forbidden. */
let compiled: WebAssembly.Module | null | undefined;

function compile(): WebAssembly.Module | null {
  try {
    const text = atob(BINARY);
    const bytes = new Uint8Array(text.length);
    for (let p = 0; p < text.length; p++) bytes[p] = text.charCodeAt(p);
    return new WebAssembly.Module(bytes);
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
    return { buffer: memory.buffer, kernels: exports as unknown as Kernels, kernelSet: "simd" };
  } catch {
    return undefined; // Engines reserve gigabytes of addresses for each memory, and can run out.
  }
}

/** A zeroed arena, with the portable kernels if they are asked for or the others cannot be had. */
export function createArena(bytes: number, wanted: KernelSet): Arena {
  if (!(bytes <= MAX_BYTES)) {
    const message = `Dense storage of ${(bytes / 2 ** 30).toFixed(1)} GB is needed, above the limit of 2 GB.`;
    throw new QpError("too-large", message);
  }
  const arena = wanted === "simd" ? simdArena(bytes) : undefined;
  if (arena) return arena;
  const buffer = new ArrayBuffer(bytes);
  return { buffer, kernels: new PortableKernels(buffer), kernelSet: "portable" };
}
