// Writes a package's compiled kernels to src/generated, in two forms. module.ts holds their bytes, so
// that they go wherever the code goes. kernels.wasm is for workerd, which compiles nothing at run time;
// tsup.config.ts puts an import of that file in the place of module.ts.
import { mkdirSync, writeFileSync } from "node:fs";

export function writeKernelModule(binary) {
  mkdirSync("src/generated", { recursive: true });
  writeFileSync("src/generated/kernels.wasm", binary);
  writeFileSync(
    "src/generated/module.ts",
    `// Written by tools/kernel-module.js.
export const compileKernels = (): WebAssembly.Module =>
  new WebAssembly.Module(new Uint8Array([${binary.join()}]));\n`,
  );
}
