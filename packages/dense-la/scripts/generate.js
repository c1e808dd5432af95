// Compiles the AssemblyScript kernels and embeds the module, as text, in src/generated/binary.ts.
import { Buffer } from "node:buffer";
import { mkdirSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const FLAGS = "-O3 --enable simd --runtime stub --importMemory --noExportMemory --noAssert --debug";

let binary;
const { error, stderr } = await asc.main(
  ["assembly/index.ts", "--outFile", "kernels.wasm", ...FLAGS.split(" ")],
  { writeFile: (_, contents) => void (binary = contents) },
);
if (error) throw new Error(`The kernels did not compile.\n${stderr}`);

mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/binary.ts",
  `// Written by scripts/generate.js.\nexport const BINARY: string = "${Buffer.from(binary).toString("base64")}";\n`,
);
