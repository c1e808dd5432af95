// Compiles the package's src/kernels/*.ts to WebAssembly, and writes src/generated/kernels.ts.
//
// Those files are at once TypeScript and AssemblyScript. To TypeScript, `Doubles` is a Float64Array
// and `Int` a number. Here they become an address that is indexed without checks, and a 32-bit
// integer. So there is one source, and both forms do the same arithmetic in the same order.
// Each `export function` is a kernel. A file shares anything else with the others by `export { … }`.
// Each `export interface` is a record that kernels may take: see kernel-records.js.
// A file of the same name in assembly/ takes its place in WebAssembly, and may use SIMD.
// Arguments go to the compiler: with --debug, profiles show the kernels' names.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { argv } from "node:process";
import { asc, writeKernelModule } from "./kernel-module.js";
import { asClasses, Records } from "./kernel-records.js";

const SIMD = existsSync("assembly") ? " --enable simd" : "";
const FLAGS = `-O3 --converge --runtime stub --importMemory --noExportMemory --noAssert${SIMD}`;

const ARRAYS = { Doubles: ["f64", "f64", 3], Ints: ["i32", "i32", 2], Bytes: ["i8", "i32", 0] };

const arrayClass = ([name, [stored, value, shift]]) => `
  @unmanaged class ${name} {
    @inline @operator("[]") get(k: i32): ${value} {
      return load<${stored}>(changetype<usize>(this) + (k << ${shift}));
    }
    @inline @operator("[]=") set(k: i32, value: ${value}): void {
      store<${stored}>(changetype<usize>(this) + (k << ${shift}), value as ${stored});
    }
  }`;

const PRELUDE = `
  type Int = i32;
  type Real = f64;
  namespace Math {
    @inline export function abs(x: f64): f64 { return f64.abs(x); }
    @inline export function min(a: i32, b: i32): i32 { return a < b ? a : b; }
    @inline export function clz32(bits: i32): i32 { return i32.clz(bits); }
  }
  ${Object.entries(ARRAYS).map(arrayClass).join("")}`;

async function compile(sources) {
  const joined = sources
    .join("\n")
    .replace(/^(import |export \{)[^;]*;$/gm, "")
    .replaceAll("export enum", "enum");
  // AssemblyScript leaves +(a < b) a boolean, whose arithmetic wraps.
  const text = PRELUDE + asClasses(joined).replaceAll("+(", "i32(");
  let binary;
  const { error, stderr } = await asc.main(
    ["kernels.ts", "--outFile", "kernels.wasm", ...FLAGS.split(" "), ...argv.slice(2)],
    {
      readFile: (name) => (name === "kernels.ts" ? text : null),
      writeFile: (_, contents) => void (binary = contents),
    },
  );
  if (error) throw new Error(`The kernels did not compile.\n${stderr}`);
  return binary;
}

/** The name and the parameters of each exported function. */
function signatures(source) {
  return Array.from(source.matchAll(/^export function (\w+)\(([^)]*)\)/gm), ([, name, list]) => ({
    name,
    parameters: Array.from(list.matchAll(/(\w+): (\w+)/g), ([, name, type]) => ({ name, type })),
  }));
}

/** Passes the arrays' addresses. An array outside the arena has none, and needs the portable form. */
function binding({ name, parameters }) {
  const names = parameters.map((parameter) => parameter.name).join(", ");
  const arrays = parameters.filter(({ type }) => type in ARRAYS).map((array) => array.name);
  const placed = records.place(parameters);
  const passed = parameters.map(({ name, type }) =>
    type in ARRAYS
      ? `${name}.address`
      : (placed.find((record) => record.name === name)?.at ?? name),
  );
  const conditions = [
    "this.compiled",
    ...arrays.map((array) => `${array}.address`),
    ...placed.map(({ name, type, at }) => `this.put${type}(${name}, ${at})`),
  ];
  return `  ${name}(${names}) {
    if (!(${conditions.join(" && ")})) return ${name}(${names});
    const result$ = this.compiled.${name}(${passed.join(", ")});
    ${placed.map(({ name, type, at }) => `this.get${type}(${name}, ${at});`).join(" ")}
    return result$;
  }`;
}

const files = readdirSync("src/kernels").filter((file) => !file.endsWith(".test.ts"));
const sources = files.sort().map((file) => readFileSync(`src/kernels/${file}`, "utf8"));
const compiled = files.map((file, k) =>
  existsSync(`assembly/${file}`) ? readFileSync(`assembly/${file}`, "utf8") : sources[k],
);
const records = new Records(sources);
const kernels = sources.flatMap(signatures);
const namesOf = (list) => list.map(({ name }) => name).join(", ");
const imports = files.map(
  (file, k) =>
    `import { ${namesOf(signatures(sources[k]))} } from "../kernels/${file.slice(0, -2)}js";`,
);

writeKernelModule(await compile(compiled));
writeFileSync(
  "src/generated/kernels.ts",
  `// Written by tools/compile-kernels.js.
// @ts-nocheck
${imports.filter((line) => !line.includes("{  }")).join("\n")}
import { compileKernels } from "./module.js";

export type Kernels = { ${kernels.map(({ name }) => `${name}: typeof ${name}`).join("; ")} };

// One class serves every memory, so that an engine sees one target at each call of a kernel.
class Linked {
  constructor(private readonly compiled?: WebAssembly.Exports, buffer = new ArrayBuffer(0)) {
    this.ints = new Int32Array(buffer);
    this.reals = new Float64Array(buffer);
  }
${records.methods()}
${kernels.map(binding).join("\n")}
}

export const KERNELS = {
  portable: new Linked() as Kernels,
  compile: compileKernels,
  bind: (exports: WebAssembly.Exports, buffer: ArrayBuffer): Kernels => new Linked(exports, buffer),
};
`,
);
