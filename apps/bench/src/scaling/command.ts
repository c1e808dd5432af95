// How time and memory grow with size. Each solve has a process of its own, and so its own peak.
import { execFileSync } from "node:child_process";
import type { SolveSettings } from "@qp/core";
import { solve } from "@qp/solver";
import { Command, Option } from "commander";
import { formatSeconds, peakMegabytes } from "../timing.js";
import { FAMILIES } from "./families.js";

type Family = keyof typeof FAMILIES;

interface Options {
  families: Family[];
  method: SolveSettings["method"];
  timeLimit: number;
  /** Set in the process that solves one problem. */
  size?: number;
}

function solveOne({ families: [family], method, timeLimit }: Options, size: number): object {
  const result = solve(FAMILIES[family].generate(size), { method, timeLimit });
  return {
    family,
    variables: result.x.length,
    rows: result.rowDual.length,
    method: result.method,
    status: result.status,
    iterations: result.iterations,
    time: formatSeconds(result.seconds),
    "peak MB": Math.round(peakMegabytes()),
  };
}

function run(options: Options): void {
  if (options.size !== undefined)
    return console.log(JSON.stringify(solveOne(options, options.size)));
  const rows = options.families.flatMap((family) =>
    FAMILIES[family].sizes.map((size): unknown => {
      const flags = `--families ${family} --size ${size} --method ${options.method} --time-limit ${options.timeLimit}`;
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
    .addOption(new Option("--method <name>", "the solver").choices(methods).default("auto"))
    .option("--time-limit <seconds>", "for each solve", Number, 60)
    .addOption(new Option("--size <count>").argParser(Number).hideHelp())
    .action(run);
}
