// The AssemblyScript compiler, and the two forms in which a package's kernels go to src/generated.
// module.ts holds their bytes, so that they go wherever the code goes. kernels.wasm is for workerd,
// which compiles nothing at run time; tsup.config.ts puts an import of it in the place of module.ts.
import { Buffer } from "node:buffer";
import { mkdirSync, writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";

// The compiler is itself WebAssembly, and optimizing it takes V8 longer than the compiler then runs.
setFlagsFromString("--liftoff-only");
export const { default: asc } = await import("assemblyscript/asc");

export function writeKernelModule(binary) {
  mkdirSync("src/generated", { recursive: true });
  writeFileSync("src/generated/kernels.wasm", binary);
  writeFileSync(
    "src/generated/module.ts",
    `// Written by tools/kernel-module.js.
import { compileHex } from "@qp/core/internal";

export const compileKernels = (): WebAssembly.Module =>
  compileHex("${Buffer.from(binary).toString("hex")}");\n`,
  );
}
