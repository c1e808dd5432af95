// The measures of integer searches, in which an unsolved problem counts too: the number solved, the
// shifted geometric mean of the times, and the mean primal gap early and at the end.
import { EARLY_SECONDS } from "../contenders/contender.js";
import { geometricMean } from "../timing.js";
import type { Measurement } from "./measure.js";
import { percent, sum, type Row } from "./table.js";

/** Added to each time before the mean is taken, so that the shortest solves do not rule it. */
const SHIFT_SECONDS = 1;

export interface SearchMeasures {
  solved: number;
  seconds: number;
  gap: number;
  earlyGap: number;
  megabytes: number;
}

/** A problem that is not solved rightly is counted at the limit. */
export function searchMeasures(taken: readonly Measurement[], timeLimit: number): SearchMeasures {
  const times = taken.map(({ verdict, seconds = timeLimit }) =>
    verdict === "right" ? Math.min(seconds, timeLimit) : timeLimit,
  );
  const mean = (values: number[]): number => sum(values) / values.length;
  return {
    solved: taken.filter(({ verdict }) => verdict === "right").length,
    seconds: geometricMean(times.map((time) => time + SHIFT_SECONDS)) - SHIFT_SECONDS,
    gap: mean(taken.flatMap(({ gap }) => gap ?? [])),
    earlyGap: mean(taken.flatMap(({ earlyGap }) => earlyGap ?? [])),
    megabytes: Math.max(...taken.map(({ megabytes }) => megabytes ?? 0)),
  };
}

function block(title: string, rows: Row[], solvers: readonly string[], limit: number): string[] {
  const width = Math.max(20, ...solvers.map((name) => name.length + 2));
  const cells = (name: string, figures: string[]): string =>
    name.padEnd(width) + figures.map((figure) => figure.padStart(12)).join("");
  const titles = ["solved", "time", "ratio", "gap", `at ${EARLY_SECONDS} s`, "peak MB"];
  const lines = [cells(`${title}, ${rows.length}`, titles)];
  let first: number | undefined;
  solvers.forEach((name, k) => {
    const taken = rows.flatMap(({ measurements }) => measurements[k] ?? []);
    if (taken.length === 0) return;
    const { solved, seconds, gap, earlyGap, megabytes } = searchMeasures(taken, limit);
    const ratio = first === undefined ? "" : (first / seconds).toFixed(3);
    first ??= seconds;
    const gaps = [gap, earlyGap].map((value) => (Number.isNaN(value) ? "" : percent(value)));
    const time = `${seconds.toFixed(3)} s`;
    lines.push(
      cells(name, [`${solved} of ${taken.length}`, time, ratio, ...gaps, megabytes.toFixed(0)]),
    );
  });
  return ["", ...lines];
}

/** For all the integer problems, then apart for those used in tuning and those held out. */
export function searchSummary(all: readonly Row[], solvers: string[], timeLimit: number): string[] {
  const rows = all.filter((row) => row.measurements.some((taken) => taken?.nodes !== undefined));
  const heldOut = rows.filter((row) => row.heldOut);
  const tuning = rows.filter((row) => !row.heldOut);
  const parts = heldOut.length > 0 && tuning.length > 0 ? { tuning, "held out": heldOut } : {};
  return Object.entries({ searches: rows, ...parts }).flatMap(([title, part]) =>
    part?.length ? block(title, part, solvers, timeLimit) : [],
  );
}
