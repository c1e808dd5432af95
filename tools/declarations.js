// The type declarations of the libraries. The compiler reads the whole workspace once, which takes a
// small part of the time that it would need for each package in turn; `npm run typecheck` does the
// checking. Rollup then joins each package's declarations into one file for each entry point.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import process from "node:process";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import ts from "typescript";

const ROOT = resolve(import.meta.dirname, "..");

const declarationOf = (source) => resolve(source).replace(/\.[jt]s$/, ".d.ts");

/** The source of an entry point such as "@qp/core" or "@qp/core/internal". */
export function sourceOf(specifier) {
  const [, name, entry = "index"] = specifier.split("/");
  return join(ROOT, "packages", name, "src", `${entry}.ts`);
}

/** The text of the declaration file of each source that these entry points reach, by its path. */
export function emitDeclarations(specifiers) {
  const { config } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const only = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
  const program = ts.createProgram(specifiers.map(sourceOf), { ...options, ...only });
  const files = new Map();
  const { diagnostics } = program.emit(undefined, (path, text) => files.set(resolve(path), text));
  if (diagnostics.length > 0)
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  return files;
}

/**
 * Joins the declarations that `entries`, a record of specifiers by file name, reach within the folder
 * `home`. Anything else stays an import. Returns the name and the text of each file.
 */
export async function joinDeclarations(files, entries, home) {
  const fromMemory = {
    name: "from-memory",
    resolveId(id, importer) {
      const isRelative = id.startsWith(".");
      if (!isRelative && !id.startsWith("@qp/")) return false;
      const path = declarationOf(isRelative ? join(dirname(importer), id) : sourceOf(id));
      if (path.startsWith(home + sep)) return path;
      return isRelative
        ? this.error(`${importer} needs a type annotation in place of ${id}.`)
        : false;
    },
    load: (path) => files.get(path),
  };
  const input = Object.fromEntries(
    Object.entries(entries).map(([name, specifier]) => [name, declarationOf(sourceOf(specifier))]),
  );
  const fromDisk = { name: "entries", resolveId: (id, importer) => (importer ? null : id) };
  const bundle = await rollup({
    input,
    plugins: [fromDisk, fromMemory, dts()],
    logLevel: "silent",
  });
  const names = { entryFileNames: "[name].d.ts", chunkFileNames: "types-[hash].d.ts" };
  const { output } = await bundle.generate({ format: "es", ...names });
  return output.map(({ fileName, code }) => [fileName, code]);
}

/** A library's entry points, by the names of their files. */
function entriesOf(folder) {
  const { name, exports } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const paths = Object.keys(exports).filter((path) => !path.endsWith(".json"));
  return Object.fromEntries(paths.map((path) => [path.slice(2) || "index", name + path.slice(1)]));
}

async function writeLibraries() {
  const folders = readdirSync(join(ROOT, "packages"))
    .map((name) => join(ROOT, "packages", name))
    .filter((folder) => existsSync(join(folder, "package.json")));
  const files = emitDeclarations(folders.flatMap((folder) => Object.values(entriesOf(folder))));
  for (const folder of folders) {
    mkdirSync(join(folder, "dist"), { recursive: true });
    for (const [name, text] of await joinDeclarations(files, entriesOf(folder), folder)) {
      writeFileSync(join(folder, "dist", name), text);
      const forCommonJs = text.replace(/(['"]\.\/[\w-]+)\.js(['"])/g, "$1.cjs$2");
      writeFileSync(join(folder, "dist", name.replace(/ts$/, "cts")), forCommonJs);
    }
  }
}

if (process.argv[1] === import.meta.filename) await writeLibraries();
