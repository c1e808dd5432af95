// One solver on one problem. It runs in a process of its own, which makes the peak memory its own
// and lets a solver that ignores the time limit be ended.
import { fork } from "node:child_process";
import { readFileSync } from "node:fs";
import { needsSearch, validate } from "@qp/core/internal";
import { readProblem } from "@qp/formats";
import { EARLY_SECONDS, type Attempt, type RunOptions } from "../contenders/contender.js";
import { loadContender } from "../contenders/index.js";
import { isNative } from "../contenders/native.js";
import { peakMegabytes, timeOnce, warmSeconds } from "../timing.js";
import type { Entry } from "./entries.js";
import { judge, primalGap, referenceOf, type Judgement } from "./judge.js";
import { warmUp } from "./warm-up.js";

export interface Job extends RunOptions {
  entry: Entry;
  contender: string;
  /** Check the answer and time the first solve only. */
  cold: boolean;
}

export interface Measurement extends Judgement, Partial<Omit<Attempt, "x" | "early">> {
  seconds?: number;
  megabytes?: number;
  /** From a search: the primal gap at its end, and after `EARLY_SECONDS`. */
  gap?: number;
  earlyGap?: number;
  /** Other processes took so much of the processor that the time means little. */
  disturbed?: boolean;
  /** It was measured in an earlier run. */
  cached?: boolean;
}

/** Allowed beyond the time limit, for starting, parsing and warming up. */
const GRACE_SECONDS = 15;
/** A search that is shorter than this is repeated, like any short continuous solve. */
const SHORT_SEARCH_SECONDS = 0.1;
/** A process that got less than this share of a processor was disturbed. */
const UNDISTURBED_SHARE = 0.9;

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Undefined when the solver does not take this kind of problem. */
export async function measureHere(job: Job): Promise<Measurement | undefined> {
  const { problem } = readProblem(readFileSync(job.entry.file));
  const contender = await loadContender(job.contender);
  const prepared = await contender(problem, job);
  if (!prepared) return undefined;
  const isSearch = needsSearch(problem, job.settings);
  const isHere = !isNative(job.contender);
  if (isSearch && isHere && !job.cold) await warmUp(contender, job, problem.H !== undefined);

  const attempts: Attempt[] = [];
  const before = processorSeconds();
  const first = timeOnce({ reset: prepared.reset, solve: () => attempts.push(prepared.solve()) });
  const share = (processorSeconds() - before) / first;
  const megabytes = isHere ? peakMegabytes() : undefined;
  const [attempt] = attempts;
  const { status, iterations, nodes, method, bound, parts, seconds = first } = attempt;
  const valid = validate(problem);
  const judgement = judge(job.entry, valid, attempt);
  const repeats = judgement.verdict === "right" && (!isSearch || first < SHORT_SEARCH_SECONDS);
  return {
    ...judgement,
    ...{ status, iterations, nodes, method, bound, parts, megabytes },
    seconds: repeats && isHere && !job.cold ? warmSeconds(prepared, first) : seconds,
    disturbed: isHere && first > SHORT_SEARCH_SECONDS && share < UNDISTURBED_SHARE,
    ...(isSearch && {
      gap: primalGap(job.entry, valid, attempt.x),
      earlyGap: primalGap(job.entry, valid, seconds <= EARLY_SECONDS ? attempt.x : attempt.early),
    }),
  };
}

/** A solver that gave no answer has no solution either. */
function failure({ entry }: Job, reason: string): Measurement {
  const gap = referenceOf(entry).reference === undefined ? undefined : 1;
  return { verdict: "unsolved", reason, gap, earlyGap: gap };
}

export function measure(job: Job): Promise<Measurement | undefined> {
  const child = fork(process.argv[1], ["measure", JSON.stringify(job)], {
    stdio: ["ignore", "ignore", "ignore", "ipc"],
    timeout: 1000 * (job.timeLimit + GRACE_SECONDS),
    killSignal: "SIGKILL",
  });
  return new Promise((resolve) => {
    child.once("message", (measurement: Measurement | null) => resolve(measurement ?? undefined));
    child.once("close", () => resolve(failure(job, child.killed ? "overran" : "crashed")));
  });
}

/** The child's side of `measure`. */
export async function serveMeasurement(text: string): Promise<void> {
  const job: Job = JSON.parse(text);
  const measurement = await measureHere(job).catch((error: unknown) =>
    failure(job, `threw ${String(error).slice(0, 120)}`),
  );
  process.send?.(measurement ?? null, () => process.exit());
}
