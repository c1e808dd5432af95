// Compiles the AssemblyScript kernels and embeds the module in src/generated/binary.ts, in
// hexadecimal, which packs smaller than base64. Arguments go to the compiler: with --debug,
// profiles show the kernels' names.
import { Buffer } from "node:buffer";
import { mkdirSync, writeFileSync } from "node:fs";
import { argv } from "node:process";
import asc from "assemblyscript/asc";

const FLAGS = "-O3 --enable simd --runtime stub --importMemory --noExportMemory --noAssert";

let binary;
const { error, stderr } = await asc.main(
  ["assembly/index.ts", "--outFile", "kernels.wasm", ...FLAGS.split(" "), ...argv.slice(2)],
  { writeFile: (_, contents) => void (binary = contents) },
);
if (error) throw new Error(`The kernels did not compile.\n${stderr}`);

mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/binary.ts",
  `// Written by scripts/generate.js.\nexport const BINARY: string = "${Buffer.from(binary).toString("hex")}";\n`,
);
