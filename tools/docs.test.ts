// Holds the manual to the types of the source.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, it } from "vitest";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const read = (file: string) => readFileSync(ROOT + file, "utf8");

const SETTINGS = `
  import type { SolveSettings } from "@qp/solver";
  import type { AsyncSettings } from "@qp/solver/async";
  import type { ParallelSettings } from "@qp/parallel";
  import type { QueueAddress } from "@qp/parallel/redis";
  type All = SolveSettings & AsyncSettings & ParallelSettings & QueueAddress;`;
const GUIDE = [...read("docs/guide.md").matchAll(/```[jt]s\n([^]*?)```/g)].map(([, code]) => code);

/** Compiles the texts as modules at the root, under the repository's strict options. */
function compile(texts: string[]) {
  const { config } = ts.readConfigFile(`${ROOT}tsconfig.json`, ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const names = texts.map((_, k) => `${ROOT}example-${k}.ts`);
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => texts[names.indexOf(name)] ?? ts.sys.readFile(name);
  const program = ts.createProgram(names, options, host);
  return {
    program,
    files: names.map((name) => program.getSourceFile(name) ?? expect.unreachable(name)),
  };
}

const { program, files } = compile([SETTINGS, ...GUIDE]);

it("has one row in settings.md for each setting, and for nothing else", () => {
  const checker = program.getTypeChecker();
  const [all] = files[0].statements.filter(ts.isTypeAliasDeclaration);
  const settings = checker
    .getPropertiesOfType(checker.getTypeAtLocation(all))
    .map(({ name }) => name);
  const tables = read("docs/settings.md").match(/^\| Setting \|.*\n(\|.*\n)+/gm) ?? [];
  const rows = [...tables.join("").matchAll(/^\| `(\w+)`/gm)].map(([, name]) => name);
  expect(rows.sort()).toEqual(settings.sort());
});

it("has programs in the guide that pass strict TypeScript", () => {
  expect(program.getCompilerOptions().strict).toBe(true);
  expect(GUIDE.length).toBeGreaterThan(0);
  const errors = files
    .flatMap((file) => [
      program.getSyntacticDiagnostics(file),
      program.getSemanticDiagnostics(file),
    ])
    .flat()
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
  expect(errors).toEqual([]);
});
