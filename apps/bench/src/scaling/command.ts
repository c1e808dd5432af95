// How time and memory grow with size. Each solve has a process of its own, and so its own peak.
import { execFileSync } from "node:child_process";
import type { SolveSettings } from "@qp/core";
import { Command, Option } from "commander";
import { loadContender } from "../contenders/index.js";
import { formatSeconds, peakMegabytes } from "../timing.js";
import { FAMILIES } from "./families.js";

type Family = keyof typeof FAMILIES;

interface Options {
  families: Family[];
  solver: string;
  method: SolveSettings["method"];
  timeLimit: number;
  /** Set in the process that solves one problem. */
  size?: number;
}

async function solveOne(options: Options, size: number): Promise<object> {
  const { families, solver, method, timeLimit } = options;
  const problem = FAMILIES[families[0]].generate(size);
  const contender = await loadContender(solver);
  const prepared = await contender(problem, { timeLimit, settings: { method } });
  const started = performance.now();
  const attempt = prepared?.solve();
  return {
    family: families[0],
    variables: problem.c?.length,
    rows: problem.rowLower?.length,
    method: attempt?.method,
    status: attempt?.status,
    iterations: attempt?.iterations,
    time: formatSeconds((performance.now() - started) / 1000),
    "peak MB": Math.round(peakMegabytes()),
  };
}

async function run(options: Options): Promise<void> {
  const { families, solver, method, timeLimit } = options;
  if (options.size !== undefined)
    return console.log(JSON.stringify(await solveOne(options, options.size)));
  const rows = families.flatMap((family) =>
    FAMILIES[family].sizes.map((size): unknown => {
      const flags = `--families ${family} --size ${size} --solver ${solver} --method ${method} --time-limit ${timeLimit}`;
      const command = [process.argv[1], "scaling", ...flags.split(" ")];
      return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" }));
    }),
  );
  console.table(rows);
}

export function scalingCommand(): Command {
  const families = Object.keys(FAMILIES);
  const methods = ["auto", "sparse", "interior"];
  return new Command("scaling")
    .description("a banded control QP and a staircase LP, each at two sizes a factor of ten apart")
    .addOption(new Option("--families <names...>", "which").choices(families).default(families))
    .addOption(new Option("--solver <name>", "whose").choices(["qp", "highs"]).default("qp"))
    .addOption(new Option("--method <name>", "our method").choices(methods).default("auto"))
    .option("--time-limit <seconds>", "for each solve", Number, 60)
    .addOption(new Option("--size <count>").argParser(Number).hideHelp())
    .action(run);
}
