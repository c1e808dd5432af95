// `bench corpus FOLDER…`: every problem of a corpus folder through us and the peers.
import { existsSync, writeFileSync } from "node:fs";
import type { SolveSettings } from "@qp/core";
import { Command, InvalidArgumentError, Option } from "commander";
import { CONTENDERS, isOurs, otherBuild } from "../contenders/index.js";
import { isNative, nativeVersion } from "../contenders/native.js";
import { entryName, readEntries, type Entry } from "./entries.js";
import { measure } from "./measure.js";
import { partsSummary } from "./parts-summary.js";
import { defaultCacheFolder, PeerCache } from "./peer-cache.js";
import { searchSummary } from "./search-summary.js";
import { header, line, summary, type Row } from "./table.js";

interface Flags {
  solvers: string[];
  only?: RegExp;
  timeLimit: number;
  method?: SolveSettings["method"];
  settings: SolveSettings;
  cold?: boolean;
  json?: string;
  part: "all" | "tuning" | "held-out";
  jobs: number;
  cache: string;
  fresh?: boolean;
  statistics?: boolean;
}

function parseSolvers(list: string): string[] {
  for (const name of list.split(",")) {
    const file = otherBuild(name);
    if (file !== undefined && !existsSync(file))
      throw new InvalidArgumentError(`${file} is missing: build that checkout first.`);
    if (file === undefined && !Object.hasOwn(CONTENDERS, name)) {
      const names = Object.keys(CONTENDERS).join(", ");
      throw new InvalidArgumentError(`"${name}" is not one of ${names}, or qp@CHECKOUT.`);
    }
    if (isNative(name) && nativeVersion(name) === undefined)
      throw new InvalidArgumentError(`${name} was not found on the PATH.`);
  }
  return list.split(",");
}

function parseSeconds(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError("It must be a positive number.");
}

function parseJobs(text: string): number {
  if (Number.isInteger(Number(text)) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("It must be a positive whole number.");
}

/** Measures each solver on a problem, in turn. A peer's measurement may come from the cache. */
async function measureRow(entry: Entry, flags: Flags): Promise<Row> {
  const { timeLimit, method, cold = false } = flags;
  const settings = { ...flags.settings, ...(method && { method }) };
  const row: Row = { name: entryName(entry), heldOut: entry.heldOut ?? false, measurements: [] };
  for (const contender of flags.solvers) {
    const job = { entry, contender, timeLimit, settings, cold };
    const cache = isOurs(contender) ? undefined : new PeerCache(flags.cache, flags.jobs);
    const measurement = (flags.fresh ? undefined : cache?.read(job)) ?? (await measure(job));
    if (measurement && !measurement.cached) cache?.write(job, measurement);
    row.measurements.push(measurement);
  }
  return row;
}

async function run(folders: string[], flags: Flags): Promise<void> {
  const { solvers, only, part, timeLimit } = flags;
  const waiting = folders
    .flatMap(readEntries)
    .filter((entry) => only?.test(entryName(entry)) ?? true)
    .filter((entry) => part === "all" || entry.heldOut === (part === "held-out"));
  if (waiting.length === 0) throw new Error("No problem of the index matches.");

  const rows: Row[] = [];
  console.log(header(solvers));
  const work = async (): Promise<void> => {
    for (let entry = waiting.shift(); entry; entry = waiting.shift()) {
      const row = await measureRow(entry, flags);
      rows.push(row);
      console.log(line(row, solvers));
      if (flags.json) writeFileSync(flags.json, JSON.stringify({ solvers, timeLimit, rows }));
    }
  };
  await Promise.all(Array.from({ length: flags.jobs }, work));
  console.log(["", summary(rows, solvers), ...searchSummary(rows, solvers, timeLimit)].join("\n"));
  if (flags.statistics) console.log(partsSummary(rows, solvers).join("\n"));
  const ours = solvers.indexOf("qp");
  if (rows.some(({ measurements }) => measurements[ours]?.verdict === "wrong"))
    process.exitCode = 1;
}

export function corpusCommand(): Command {
  return new Command("corpus")
    .description("solve the problems of corpus folders, and check them against index.json")
    .argument("<folder...>", "folders of models, with index.json beside them")
    .option(
      "--solvers <list>",
      "the solvers, separated by commas; qp@CHECKOUT is another build of ours",
      parseSolvers,
      ["qp", "highs", "quadprog"],
    )
    .option(
      "--only <pattern>",
      "only the problems whose names match",
      (pattern) => new RegExp(pattern),
    )
    .addOption(
      new Option("--part <name>", "every fourth problem of a folder is held out of tuning")
        .choices(["all", "tuning", "held-out"])
        .default("all"),
    )
    .option("--jobs <count>", "problems to run at once", parseJobs, 1)
    .option("--cache <folder>", "where the peers' measurements are kept", defaultCacheFolder())
    .option("--fresh", "measure the peers again, whatever is in the cache")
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
    .option("--statistics", "also print what each part of our search cost and achieved")
    .option("--json <file>", "also write the measurements to this file")
    .action(run);
}
