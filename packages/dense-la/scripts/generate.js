// Compiles the AssemblyScript kernels and embeds the module in src/generated/binary.ts, as the text
// that `decode` in src/arena.ts reads. Arguments go to the compiler: with --debug, profiles show
// the kernels' names.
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

// One character for a byte below 88, as most are, and two for the others. Under gzip that is an
// eighth smaller than hexadecimal, and a quarter smaller than base64.
const digit = (value) => String.fromCharCode(35 + value);
const encode = (byte) => (byte < 88 ? "" : digit(87 + Math.floor(byte / 88))) + digit(byte % 88);
const text = Array.from(binary, encode).join("");

mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/binary.ts",
  `// Written by scripts/generate.js.\nexport const BINARY: string = ${JSON.stringify(text)};\n`,
);
