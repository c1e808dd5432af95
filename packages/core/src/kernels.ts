// The types of the kernels, which are compiled both as TypeScript and as AssemblyScript. In the
// second form no index is checked, and a local variable that starts as 0 is an `Int` unless it is
// declared `Real`.

/** An array of doubles. */
export type Doubles = Float64Array;
/** An array of 32-bit integers. */
export type Ints = Int32Array;
/** An array of signed bytes. */
export type Bytes = Int8Array;
/** A 32-bit integer. */
export type Int = number;
/** A double. */
export type Real = number;

/**
 * An array with its place in a WebAssembly memory, or 0 if it is in none. `address` repeats
 * `byteOffset`, which takes longer to read than a kernel to call.
 */
export type Addressed<View> = View & { readonly address: number };

/** Gives a view its address, and returns it. */
export function withAddress<View>(view: View, address: number): Addressed<View> {
  const placed = view as View & { address: number };
  // One address held as a double would change the shape of all such arrays, and slow their stores.
  placed.address = address | 0;
  return placed;
}

/** What `tools/compile-kernels.js` makes of a package's kernels. */
export interface KernelModule<Kernels> {
  portable: Kernels;
  compile(): WebAssembly.Module;
  bind(exports: WebAssembly.Exports, buffer: ArrayBuffer): Kernels;
}

/** Compiles a module from its bytes in hexadecimal, which is quick to import and compresses well. */
export function compileHex(hex: string): WebAssembly.Module {
  const bytes = new Uint8Array(hex.length / 2);
  for (let k = 0; k < hex.length; k++) {
    const code = hex.charCodeAt(k);
    // The codes of 0 to 9 and of a to f differ in bit 6.
    bytes[k >> 1] = (bytes[k >> 1] << 4) | ((code & 15) + 9 * (code >> 6));
  }
  return new WebAssembly.Module(bytes);
}

/** Each module is compiled on first use; null where that is forbidden. */
const compiled = new WeakMap<object, WebAssembly.Module | null>();

/** A module's kernels for arrays in this memory: as WebAssembly, or else as TypeScript. */
export function linkKernels<Kernels>(
  module: KernelModule<Kernels>,
  memory: WebAssembly.Memory,
): Kernels {
  try {
    if (!compiled.has(module)) {
      compiled.set(module, null);
      compiled.set(module, module.compile());
    }
    const code = compiled.get(module);
    if (!code) return module.portable;
    return module.bind(new WebAssembly.Instance(code, { env: { memory } }).exports, memory.buffer);
  } catch {
    return module.portable;
  }
}
