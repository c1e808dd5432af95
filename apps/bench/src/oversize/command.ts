// `bench oversize`: how long `readProblem` takes to refuse a file that is past a limit. Each file is
// read by a process of its own, whose heap is capped.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { QpError } from "@qp/core";
import { readProblem } from "@qp/formats";
import { formatSeconds } from "../timing.js";
import { FILES } from "./files.js";

interface Flags {
  only: RegExp;
  heap: number;
  child?: boolean;
}

function readInput(): void {
  const bytes = readFileSync(0);
  const [started, resident] = [performance.now(), process.resourceUsage().maxRSS];
  const usage = process.cpuUsage();
  let outcome = "accepted";
  try {
    readProblem(bytes);
  } catch (error) {
    outcome = error instanceof QpError ? error.code : String(error);
  }
  const seconds = (performance.now() - started) / 1000;
  const { user } = process.cpuUsage(usage);
  const times = [seconds, user / 1e6].map((time) => formatSeconds(time).padStart(9)).join("");
  const megabytes = (process.resourceUsage().maxRSS - resident) / 1024;
  console.log(`${times}${megabytes.toFixed(0).padStart(6)} MB  ${outcome}`);
  if (outcome !== "too-large" || seconds > 1) process.exitCode = 1;
}

function run({ only, heap, child }: Flags): void {
  if (child) return readInput();
  const command = [`--max-old-space-size=${heap}`, process.argv[1], "oversize", "--child"];
  console.log(`${"".padEnd(26)}  elapsed user CPU   memory`);
  for (const [name, build] of Object.entries(FILES)) {
    if (!only.test(name)) continue;
    const { stdout, status } = spawnSync(process.execPath, command, { input: build() });
    console.log(name.padEnd(26) + (String(stdout).trimEnd() || "  out of memory"));
    if (status !== 0) process.exitCode = 1;
  }
}

export function oversizeCommand(): Command {
  return new Command("oversize")
    .description("time the refusal of a file past each limit, with the memory that it takes")
    .option("--only <pattern>", "only the lines that match", (text) => new RegExp(text), /./)
    .option("--heap <megabytes>", "the cap on the heap", Number, 512)
    .option("--child", "read standard input in this process")
    .action(run);
}
