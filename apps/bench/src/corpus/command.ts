// `bench corpus FOLDER…`: every problem of a corpus folder through us and the peers, one at a time.
import { writeFileSync } from "node:fs";
import type { SolveSettings } from "@qp/core";
import { Command, InvalidArgumentError, Option } from "commander";
import { CONTENDERS } from "../contenders/index.js";
import { entryName, readEntries } from "./entries.js";
import { measure } from "./measure.js";
import { header, line, summary, type Row } from "./table.js";

interface Flags {
  solvers: string[];
  only?: RegExp;
  timeLimit: number;
  method?: SolveSettings["method"];
  settings: SolveSettings;
  cold?: boolean;
  json?: string;
}

function parseSolvers(list: string): string[] {
  const unknown = list.split(",").find((name) => !Object.hasOwn(CONTENDERS, name));
  if (unknown === undefined) return list.split(",");
  throw new InvalidArgumentError(
    `"${unknown}" is not one of ${Object.keys(CONTENDERS).join(", ")}.`,
  );
}

function parseSeconds(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError("It must be a positive number.");
}

async function run(folders: string[], flags: Flags): Promise<void> {
  const { solvers, only, timeLimit, method, cold = false } = flags;
  const settings = { ...flags.settings, ...(method && { method }) };
  const entries = folders
    .flatMap(readEntries)
    .filter((entry) => only?.test(entryName(entry)) ?? true);
  if (entries.length === 0) throw new Error("No problem of the index matches.");

  const rows: Row[] = [];
  console.log(header(solvers));
  for (const entry of entries) {
    const row: Row = { name: entryName(entry), measurements: [] };
    for (const contender of solvers) {
      row.measurements.push(await measure({ entry, contender, timeLimit, settings, cold }));
    }
    rows.push(row);
    console.log(line(row, solvers));
    if (flags.json) writeFileSync(flags.json, JSON.stringify({ solvers, rows }));
  }
  console.log(`\n${summary(rows, solvers)}`);
  const ours = solvers.indexOf("qp");
  if (rows.some(({ measurements }) => measurements[ours]?.verdict === "wrong"))
    process.exitCode = 1;
}

export function corpusCommand(): Command {
  return new Command("corpus")
    .description("solve the problems of corpus folders, and check them against index.json")
    .argument("<folder...>", "folders of models, with index.json beside them")
    .option("--solvers <list>", "the solvers, separated by commas", parseSolvers, [
      "qp",
      "highs",
      "quadprog",
    ])
    .option(
      "--only <pattern>",
      "only the problems whose names match",
      (pattern) => new RegExp(pattern),
    )
    .option("--time-limit <seconds>", "for each solve", parseSeconds, 60)
    .addOption(
      new Option("--method <name>", "our method").choices(["auto", "dense", "sparse", "interior"]),
    )
    .option(
      "--settings <json>",
      "our other settings",
      (text): SolveSettings => JSON.parse(text),
      {},
    )
    .option("--cold", "solve each problem once, without warming up: for checking answers")
    .option("--json <file>", "also write the measurements to this file")
    .action(run);
}
