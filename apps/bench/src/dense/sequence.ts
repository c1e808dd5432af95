// Families of small problems, named FAMILY-NUMBER: one `solveDense` each, one `DenseSolver` for
// the family where it shares its matrices, and quadprog. Times are for one problem.
import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { DenseSolver, solveDense } from "@qp/active-set-dense";
import type { Problem, Result } from "@qp/core";
import { validate } from "@qp/core/internal";
import { readProblem } from "@qp/formats";
import { quadprog } from "../contenders/quadprog.js";
import { entryName, readEntries, type Entry } from "../corpus/entries.js";
import { judge } from "../corpus/judge.js";
import { formatSeconds, geometricMean, type Timed } from "../timing.js";

const SECONDS_PER_FAMILY = 3;
const LEAST_ROUNDS = 3;

/** Call k of a pass solves problem k of the family. */
type Pass = Timed[];

/** Plain arrays, as a program would have them. */
function readPlain(entry: Entry): Problem {
  const { problem } = readProblem(readFileSync(entry.file));
  const finite = (_: string, value: unknown): unknown =>
    value === Infinity || value === -Infinity ? Math.sign(value) * 1e30 : value;
  return JSON.parse(JSON.stringify(problem, finite));
}

function sequencePass(problems: Problem[]): Pass | undefined {
  const [first] = problems;
  const shared = problems.every(({ H, A }) => isDeepStrictEqual([H, A], [first.H, first.A]));
  if (!shared || problems.length < 2) return undefined;
  const solver = new DenseSolver(first);
  return problems.map(({ c, lower, upper, rowLower, rowUpper }) => ({
    solve() {
      solver.update({ c, lower, upper, rowLower, rowUpper });
      return solver.solve();
    },
  }));
}

/** The median time of each call. The passes take turns, so that a busy machine slows them alike. */
function timePasses(passes: Pass[]): number[][] {
  const times = passes.map((pass) => pass.map((): number[] => []));
  const deadline = performance.now() + 1000 * SECONDS_PER_FAMILY;
  for (let round = 0; round < LEAST_ROUNDS || performance.now() < deadline; round++) {
    passes.forEach((pass, p) => {
      // Each solver has a turn of some milliseconds, so that it runs with its own data in the cache.
      const turnEnd = performance.now() + 20;
      do {
        pass.forEach((call, k) => {
          call.reset?.();
          const started = performance.now();
          call.solve();
          times[p][k].push((performance.now() - started) / 1000);
        });
      } while (performance.now() < turnEnd);
    });
  }
  return times.map((pass) => pass.map((all) => all.sort((a, b) => a - b)[all.length >> 1]));
}

async function measureFamily(family: string, entries: Entry[]): Promise<void> {
  const problems = entries.map(readPlain);
  const peers = await Promise.all(
    problems.map((problem) => quadprog(problem, { timeLimit: Infinity, settings: {} })),
  );
  const peer = peers.flatMap((prepared) => {
    prepared?.reset?.();
    return prepared?.solve().status === "optimal" ? [prepared] : [];
  });
  // Other readers can make the engine box the numbers of an array, so each solver has its own copy.
  const own = entries.map(readPlain);
  const single = own.map((problem) => ({ solve: () => solveDense(problem) }));
  const ours = [single, sequencePass(entries.map(readPlain)) ?? []];
  for (const pass of ours) {
    pass.forEach((call, k) => {
      const { verdict, reason } = judge(entries[k], validate(problems[k]), call.solve() as Result);
      if (verdict !== "right") throw new Error(`${entries[k].path} is ${verdict}: ${reason}.`);
    });
  }
  const means = timePasses(
    [...ours, peer.length === problems.length ? peer : []].filter((pass) => pass.length > 0),
  ).map(geometricMean);
  const theirs = peer.length === problems.length ? means.pop() : undefined;
  const cell = (seconds?: number): string =>
    (seconds ? formatSeconds(seconds) : "-").padStart(12) +
    (seconds && theirs ? `${(theirs / seconds).toFixed(1)}×` : "").padStart(9);
  console.log(
    family.padEnd(10) +
      (theirs ? formatSeconds(theirs) : "refused").padStart(10) +
      cell(means[0]) +
      cell(means[1]),
  );
}

export async function sequences(folder: string): Promise<void> {
  const entries = readEntries(folder);
  const familyOf = (entry: Entry): string => entryName(entry).replace(/-\d+$/, "");
  console.log("family      quadprog  solveDense  speedup DenseSolver  speedup");
  for (const family of new Set(entries.map(familyOf))) {
    await measureFamily(
      family,
      entries.filter((entry) => familyOf(entry) === family),
    );
  }
}
