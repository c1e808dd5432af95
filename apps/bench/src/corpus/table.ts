// The printed comparison: a line for each problem, then a summary. The first solver is the one
// whose time is divided by each other's, so a ratio below 1 means that it is the faster.
import { EARLY_SECONDS } from "../contenders/contender.js";
import { formatSeconds, geometricMean } from "../timing.js";
import type { Verdict } from "./judge.js";
import type { Measurement } from "./measure.js";

export interface Row {
  name: string;
  heldOut: boolean;
  /** In the order of the solvers; undefined where one does not take the problem. */
  measurements: (Measurement | undefined)[];
}

const NAME_WIDTH = 18;
const VERDICTS: Verdict[] = ["right", "unsolved", "wrong"];

function cells(
  verdict: string,
  time: string,
  iterations: string,
  memory: string,
  ratio?: string,
): string {
  const figures = time.padStart(9) + iterations.padStart(11) + memory.padStart(6);
  return ` | ${verdict.padEnd(9)}${figures}${ratio?.padStart(9) ?? ""}`;
}

/** The two times, where both answers are right. */
function timePair({ measurements }: Row, peer: number): [number, number] | undefined {
  const [ours, theirs] = [measurements[0], measurements[peer]];
  if (ours?.verdict !== "right" || theirs?.verdict !== "right") return undefined;
  return [ours.seconds ?? NaN, theirs.seconds ?? NaN];
}

export function header(contenders: readonly string[]): string {
  const columns = contenders.map((name, k) =>
    cells(name, "time", "iterations", "MB", k > 0 ? "ratio" : undefined),
  );
  return "problem".padEnd(NAME_WIDTH) + columns.join("");
}

export const percent = (fraction: number): string => `${(100 * fraction).toFixed(2)}%`;

function remarks(measurement: Measurement): string[] {
  const { method, nodes, reason, gap, earlyGap, cached, disturbed } = measurement;
  return [
    method,
    nodes !== undefined && `${nodes} nodes`,
    reason,
    gap && `gap ${percent(gap)}`,
    earlyGap && `${percent(earlyGap)} at ${EARLY_SECONDS} s`,
    cached && "cached",
    disturbed && "short of CPU",
  ].filter((remark) => typeof remark === "string");
}

export function line(row: Row, contenders: readonly string[]): string {
  const notes: string[] = [];
  const columns = row.measurements.map((measurement, k) => {
    const { verdict = "-", seconds, iterations, megabytes } = measurement ?? {};
    const note = measurement ? remarks(measurement) : [];
    if (note.length > 0) notes.push(`${contenders[k]}: ${note.join(", ")}`);
    const pair = timePair(row, k);
    const ratio = pair ? (pair[0] / pair[1]).toPrecision(3) : "";
    const time = seconds === undefined ? "" : formatSeconds(seconds);
    return cells(
      verdict,
      time,
      String(iterations ?? ""),
      megabytes?.toFixed(0) ?? "",
      k > 0 ? ratio : undefined,
    );
  });
  return `${row.name.padEnd(NAME_WIDTH)}${columns.join("")} | ${notes.join("; ")}`;
}

export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

function tally(rows: readonly Row[], name: string, k: number): string {
  const taken = rows.flatMap(({ measurements }) => measurements[k] ?? []);
  if (taken.length === 0) return `${name}: takes none of these problems`;
  const counts = VERDICTS.map(
    (verdict) => `${taken.filter((m) => m.verdict === verdict).length} ${verdict}`,
  );
  const peak = Math.max(...taken.map(({ megabytes }) => megabytes ?? 0));
  const right = taken.filter(({ verdict }) => verdict === "right");
  const summary = `${name}: ${counts.join(", ")}; peak ${peak.toFixed(0)} MB`;
  if (right.length === 0) return summary;
  const mean = formatSeconds(geometricMean(right.map(({ seconds }) => seconds ?? NaN)));
  return `${summary}; where right, ${sum(right.map(({ iterations }) => iterations ?? 0))} iterations and a geometric mean of ${mean}`;
}

function comparison(rows: readonly Row[], contenders: readonly string[], k: number): string[] {
  const pairs = rows.map((row) => timePair(row, k)).filter((pair) => pair !== undefined);
  if (pairs.length === 0) return [];
  const mean = geometricMean(pairs.map(([ours, theirs]) => ours / theirs));
  const total = sum(pairs.map(([ours]) => ours)) / sum(pairs.map(([, theirs]) => theirs));
  return [
    `time of ${contenders[0]} / ${contenders[k]}, on the ${pairs.length} where both are right: ` +
      `geometric mean ${mean.toPrecision(3)} (${(1 / mean).toPrecision(3)}× as fast), total ${total.toPrecision(3)}`,
  ];
}

export function summary(rows: readonly Row[], contenders: readonly string[]): string {
  const tallies = contenders.map((name, k) => tally(rows, name, k));
  const comparisons = contenders.flatMap((_, k) => (k > 0 ? comparison(rows, contenders, k) : []));
  return [...tallies, ...comparisons].join("\n");
}
