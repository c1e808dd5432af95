// Compiles the AssemblyScript kernels and writes the module's bytes to src/generated/kernel-bytes.ts.
// Arguments go to the compiler: with --debug, profiles show the kernels' names.
import { mkdirSync, writeFileSync } from "node:fs";
import { argv } from "node:process";
import asc from "assemblyscript/asc";

const FLAGS =
  "-O3 --converge --enable simd --runtime stub --importMemory --noExportMemory --noAssert";

let binary;
const { error, stderr } = await asc.main(
  ["assembly/index.ts", "--outFile", "kernels.wasm", ...FLAGS.split(" "), ...argv.slice(2)],
  { writeFile: (_, contents) => void (binary = contents) },
);
if (error) throw new Error(`The kernels did not compile.\n${stderr}`);

mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/kernel-bytes.ts",
  `// Written by scripts/generate.js.
export const kernelBytes = (): Uint8Array<ArrayBuffer> => new Uint8Array([${binary.join()}]);\n`,
);
