// `bench overrun`: how far past `timeLimit` a call can run. One run notes when the budget is looked
// at. Limits are then set at the starts of the worst silences, and on a sweep up to the horizon.
import { Command } from "commander";
import type { Problem } from "@qp/core";
import { TRIALS, type Route } from "./trials.js";

interface Flags {
  only: RegExp;
  horizon: number;
  cpu?: boolean;
}

interface Overrun {
  limit: number;
  overrun: number;
  /** Of what is allowed. */
  share: number;
}

const SILENCES_TRIED = 2;
const SWEEP = [0, 1 / 16, 1 / 4];

const seconds = (): number => performance.now() / 1000;
const allowedAt = (limit: number): number => 0.1 * limit + 0.05;
const milliseconds = (time: number): string => (1000 * time).toFixed(0).padStart(8);

/** The limits that would be noticed latest, beside what is allowed. */
function awkwardLimits(problem: Problem, route: Route, horizon: number): number[] {
  const looks = [0];
  const started = seconds();
  const shouldStop = (): boolean => looks[looks.push(seconds() - started) - 1] >= horizon;
  route(problem, { shouldStop });
  looks.push(seconds() - started);
  return looks
    .slice(0, -1)
    .map((time, k) => ({ time, share: (looks[k + 1] - time) / allowedAt(time) }))
    .sort((a, b) => b.share - a.share)
    .slice(0, SILENCES_TRIED)
    .map(({ time }) => 1.05 * time);
}

function worstOverrun(problem: Problem, route: Route, horizon: number): Overrun {
  const limits = [...awkwardLimits(problem, route, horizon), ...SWEEP.map((f) => f * horizon)];
  return limits
    .map((limit) => {
      const started = seconds();
      route(problem, { timeLimit: limit });
      const overrun = seconds() - started - limit;
      return { limit, overrun, share: overrun / allowedAt(limit) };
    })
    .reduce((worst, run) => (run.share > worst.share ? run : worst));
}

function run({ only, horizon, cpu }: Flags): void {
  if (cpu) {
    performance.now = () => {
      const { user, system } = process.cpuUsage();
      return (user + system) / 1000;
    };
  }
  console.log(`${"ms".padEnd(32)}   limit overrun allowed`);
  for (const [name, { build, routes }] of Object.entries(TRIALS)) {
    let problem: Problem | undefined;
    for (const [way, route] of Object.entries(routes)) {
      const label = `${name}: ${way}`;
      if (!only.test(label)) continue;
      const { limit, overrun, share } = worstOverrun((problem ??= build()), route, horizon);
      const figures = [limit, overrun, allowedAt(limit)].map(milliseconds).join("");
      console.log(`${label.padEnd(32)}${figures}${share > 1 ? "  over" : ""}`);
      if (share > 1) process.exitCode = 1;
    }
  }
}

export function overrunCommand(): Command {
  return new Command("overrun")
    .description("find the worst overrun of timeLimit, on problems where one phase is long")
    .option("--only <pattern>", "only the lines that match", (text) => new RegExp(text), /./)
    .option("--horizon <seconds>", "the longest limit tried", Number, 3)
    .option("--cpu", "make every clock count CPU time, for a machine that is busy")
    .action(run);
}
