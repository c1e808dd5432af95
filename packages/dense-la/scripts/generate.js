// Compiles the AssemblyScript kernels into src/generated.
// Arguments go to the compiler: with --debug, profiles show the kernels' names.
import { argv } from "node:process";
// eslint-disable-next-line qp/layers -- A build script, which is not shipped.
import { asc, writeKernelModule } from "../../../tools/kernel-module.js";

const FLAGS =
  "-O3 --converge --enable simd --runtime stub --importMemory --noExportMemory --noAssert";

let binary;
const { error, stderr } = await asc.main(
  ["assembly/index.ts", "--outFile", "kernels.wasm", ...FLAGS.split(" "), ...argv.slice(2)],
  { writeFile: (_, contents) => void (binary = contents) },
);
if (error) throw new Error(`The kernels did not compile.\n${stderr}`);

writeKernelModule(binary);
