// One solver on one problem. It runs in a process of its own, which makes the peak memory its own
// and lets a solver that ignores the time limit be ended.
import { fork } from "node:child_process";
import { readFileSync } from "node:fs";
import { validate } from "@qp/core/internal";
import { readProblem } from "@qp/formats";
import type { Attempt, RunOptions } from "../contenders/contender.js";
import { CONTENDERS } from "../contenders/index.js";
import { peakMegabytes, timeOnce, warmSeconds } from "../timing.js";
import type { Entry } from "./entries.js";
import { judge, type Judgement } from "./judge.js";

export interface Job extends RunOptions {
  entry: Entry;
  contender: string;
  /** Check the answer and time the first solve only. */
  cold: boolean;
}

export interface Measurement extends Judgement, Partial<Omit<Attempt, "x">> {
  seconds?: number;
  megabytes?: number;
}

/** Allowed beyond the time limit, for starting, parsing and warming up. */
const GRACE_SECONDS = 10;

/** Undefined when the solver does not take this kind of problem. */
export async function measureHere(job: Job): Promise<Measurement | undefined> {
  const { problem } = readProblem(readFileSync(job.entry.file));
  const contender = await CONTENDERS[job.contender]();
  const prepared = await contender(problem, job);
  if (!prepared) return undefined;

  const attempts: Attempt[] = [];
  const first = timeOnce({ reset: prepared.reset, solve: () => attempts.push(prepared.solve()) });
  const megabytes = peakMegabytes();
  const { status, iterations, nodes, method } = attempts[0];
  const judgement = judge(job.entry, validate(problem), attempts[0]);
  const seconds = judgement.verdict === "right" && !job.cold ? warmSeconds(prepared, first) : first;
  return { ...judgement, status, iterations, nodes, method, seconds, megabytes };
}

export function measure(job: Job): Promise<Measurement | undefined> {
  const child = fork(process.argv[1], ["measure", JSON.stringify(job)], {
    stdio: ["ignore", "ignore", "ignore", "ipc"],
    timeout: 1000 * (job.timeLimit + GRACE_SECONDS),
    killSignal: "SIGKILL",
  });
  return new Promise((resolve) => {
    child.once("message", (measurement: Measurement | null) => resolve(measurement ?? undefined));
    child.once("close", () =>
      resolve({ verdict: "unsolved", reason: child.killed ? "overran" : "crashed" }),
    );
  });
}

/** The child's side of `measure`. */
export async function serveMeasurement(job: string): Promise<void> {
  const measurement = await measureHere(JSON.parse(job)).catch((error: unknown): Measurement => ({
    verdict: "unsolved",
    reason: `threw ${String(error).slice(0, 120)}`,
  }));
  process.send?.(measurement ?? null, () => process.exit());
}
