// `bench parallel`: what a second thread gains, and what a task costs. Threads start on the clock.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Problem, Result } from "@qp/core";
import { readProblem } from "@qp/formats";
import { solveMany, solveParallel, threadExecutor, type Executor } from "@qp/parallel";
import { solve } from "@qp/solver";
import { Command } from "commander";
import { entryName, readEntries, type Entry } from "../corpus/entries.js";
import { formatSeconds, geometricMean } from "../timing.js";

interface Flags {
  only: RegExp;
  threads: number;
  timeLimit: number;
  repeat: number;
}

/** Searches that take one thread longer than this are summed up apart. */
const LONG_SECONDS = 2;
const ROUND_TRIPS = 2000;

async function timed<T>(work: () => Promise<T> | T): Promise<[seconds: number, value: T]> {
  const started = performance.now();
  const value = await work();
  return [(performance.now() - started) / 1000, value];
}

function chosen(folders: string[], only: RegExp): Entry[] {
  return folders.flatMap(readEntries).filter((entry) => only.test(entryName(entry)));
}

async function batch(
  folders: string[],
  { only, threads, timeLimit, repeat }: Flags,
): Promise<void> {
  const each = chosen(folders, only).map(({ file }) => ({ file: readFileSync(file) }));
  const files = Array.from({ length: repeat }, () => each).flat();
  const run = (count: number): Promise<[number, number[]]> =>
    timed(async () => {
      const objectives: number[] = [];
      for await (const { index, result } of solveMany(files, { threads: count, timeLimit })) {
        objectives[index] = result?.objective ?? NaN;
      }
      return objectives;
    });
  const [[alone, expected], [shared, objectives]] = [await run(1), await run(threads)];
  const different = objectives.filter((value, k) => !Object.is(value, expected[k])).length;
  console.log(
    `${files.length} files: ${formatSeconds(alone)} on 1 thread, ${formatSeconds(shared)} on ${threads}: ` +
      `${(alone / shared).toFixed(2)}× as fast; ${different} objectives differ`,
  );
}

type Timing = Pick<Result, "status" | "objective" | "nodes" | "seconds">;

/** One search in this process. */
async function once(file: string, threads: string, limit: string): Promise<void> {
  const { problem } = readProblem(readFileSync(file));
  const timeLimit = Number(limit);
  const [seconds, { status, objective, nodes }] = await timed(() =>
    threads === "1"
      ? solve(problem, { timeLimit })
      : solveParallel(problem, { timeLimit, threads: Number(threads) }),
  );
  console.log(JSON.stringify({ status, objective, nodes, seconds } satisfies Timing));
}

/** Each search has a process of its own, so that none runs code that another has compiled. */
function searchAfresh(file: string, threads: number, timeLimit: number): Timing {
  const args = [process.argv[1], "parallel", "once", file, `${threads}`, `${timeLimit}`];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

function search(folders: string[], { only, threads, timeLimit }: Flags): void {
  const gains: Record<"long" | "short", number[]> = { long: [], short: [] };
  for (const entry of chosen(folders, only)) {
    const alone = searchAfresh(entry.file, 1, timeLimit);
    if (alone.status !== "optimal") continue;
    const shared = searchAfresh(entry.file, threads, timeLimit);
    const error = Math.abs(shared.objective - alone.objective);
    const same = shared.status === "optimal" && error <= 2e-6 * Math.abs(alone.objective) + 2e-9;
    const gain = alone.seconds / shared.seconds;
    gains[alone.seconds > LONG_SECONDS ? "long" : "short"].push(gain);
    console.log(
      `${entryName(entry).padEnd(18)} ${formatSeconds(alone.seconds)} in ${alone.nodes} nodes; ` +
        `${formatSeconds(shared.seconds)} in ${shared.nodes}: ${gain.toFixed(2)}×` +
        (same ? "" : `  ${shared.status} ${shared.objective}, not ${alone.objective}`),
    );
  }
  for (const [kind, values] of Object.entries(gains)) {
    if (values.length > 0)
      console.log(`${values.length} ${kind}: ${geometricMean(values).toFixed(2)}× as fast`);
  }
}

/** One trivial problem at a time gives the round trip of a task; a stream of them, the throughput. */
async function overhead({ redis }: { redis?: string }): Promise<void> {
  const executor: Executor = redis
    ? await (await import("@qp/parallel/redis")).queueExecutor({ url: redis })
    : threadExecutor(1);
  const trivial: Problem = { c: [1], lower: [0] };
  const drain = async (count: number): Promise<void> => {
    for await (const { error } of solveMany(Array(count).fill(trivial), { executor }))
      if (error) throw error;
  };
  await drain(ROUND_TRIPS);
  const before = process.cpuUsage();
  const [trips] = await timed(async () => {
    for (let trip = 0; trip < ROUND_TRIPS; trip++) await drain(1);
  });
  const { user, system } = process.cpuUsage(before);
  const [stream] = await timed(() => drain(10 * ROUND_TRIPS));
  await executor.close();
  console.log(`a task's round trip: ${formatSeconds(trips / ROUND_TRIPS)}`);
  console.log(
    `this process's CPU for a task: ${formatSeconds((user + system) / 1e6 / ROUND_TRIPS)}`,
  );
  console.log(`a grouped problem: ${formatSeconds(stream / (10 * ROUND_TRIPS))}`);
}

export function parallelCommand(): Command {
  const command = new Command("parallel").description("measure @qp/parallel against one thread");
  const onCorpus = (name: string, description: string): Command =>
    command
      .command(name)
      .description(description)
      .argument("<folder...>", "folders of a corpus")
      .option(
        "--only <pattern>",
        "only the problems whose names match",
        (text) => new RegExp(text),
        /./,
      )
      .option("--threads <count>", "the threads to compare with one", Number, 2)
      .option("--time-limit <seconds>", "for each solve", Number, 60);
  onCorpus("batch", "all the files as one batch")
    .option("--repeat <count>", "the times that each file is in the batch", Number, 1)
    .action(batch);
  onCorpus("search", "each integer search, shared").action(search);
  command.command("once <file> <threads> <seconds>", { hidden: true }).action(once);
  command
    .command("overhead")
    .description("the cost of a task, on a thread or on a queue")
    .option("--redis <url>", "a server that a qp worker is serving")
    .action(overhead);
  return command;
}
