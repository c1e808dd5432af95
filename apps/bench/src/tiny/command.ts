// Tiny models beside javascript-lp-solver, on that package's own JSON models: warm, and in a new process.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { Problem } from "@qp/core";
import { Tolerance } from "@qp/core/internal";
import { readLpSolverModel } from "@qp/formats/internal";
import { solve } from "@qp/solver";
import { Solve, type LpSolverModel } from "@qp/solver/lp-solver";
import { Command } from "commander";
import peer from "javascript-lp-solver";
import { entryName, readEntries } from "../corpus/entries.js";
import { formatSeconds, geometricMean, median, warmSecondsInTurn } from "../timing.js";

const MOST_VARIABLES = 50;
/** The new processes that are started for each solver. */
const COLD_RUNS = 11;
/** The time that each warm table takes. */
const WARM_SECONDS = 12;
const COLD_MODEL = "integer-wood-shop-problem";

interface TinyModel {
  name: string;
  model: LpSolverModel & { optimize?: string };
}

interface PeerAnswer {
  feasible: boolean;
  result: number;
}

/** The seconds of `solve` on a `Problem`, of `Solve` on the JSON model, and of the peer on that. */
type Times = [solve: number, Solve: number, peer: number];

const problemOf = ({ model }: TinyModel): Problem =>
  readLpSolverModel(model, Tolerance.infiniteBound).problem;
const solveByPeer = ({ model }: TinyModel): PeerAnswer => peer.Solve(model as never) as PeerAnswer;

function readModels(folder: string): TinyModel[] {
  return readEntries(folder)
    .map((entry) => ({
      name: entryName(entry),
      model: JSON.parse(gunzipSync(readFileSync(entry.file)).toString()),
    }))
    .filter(({ model }) => Object.keys(model.variables).length <= MOST_VARIABLES);
}

/** Throws unless our answer is as good as the peer's, which may stop within a model's tolerance. */
function requireAgreement(tiny: TinyModel): void {
  const [ours, theirs] = [Solve(tiny.model), solveByPeer(tiny)];
  const loss = (tiny.model.opType === "max" ? -1 : 1) * (ours.result - theirs.result);
  const isWorse = ours.feasible && ours.bounded && loss > 1e-6 * (1 + Math.abs(theirs.result));
  if (ours.feasible !== theirs.feasible || isWorse)
    throw new Error(`The answers to ${tiny.name} differ: ${ours.result} and ${theirs.result}.`);
}

function warmTimes(models: TinyModel[]): Times[] {
  const calls = models.flatMap((tiny) => {
    const problem = problemOf(tiny);
    return [() => solve(problem), () => Solve(tiny.model), () => solveByPeer(tiny)];
  });
  const seconds = warmSecondsInTurn(
    calls.map((call) => ({ solve: call })),
    WARM_SECONDS,
  );
  return models.map((_, k) => seconds.slice(3 * k, 3 * k + 3) as Times);
}

/** From before the import to after the first solve. The start of Node itself is not counted. */
function coldTimes(tiny: TinyModel): Times {
  const asJson = JSON.stringify(problemOf(tiny), (_, value) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array, String) : value,
  );
  const problem = asJson.replace(/"(-?(?:\d[\d.e+-]*|Infinity))"/g, "$1");
  const model = JSON.stringify(tiny.model);
  const programs = [
    `(await import("@qp/solver")).solve(${problem})`,
    `(await import("@qp/solver/lp-solver")).Solve(${model})`,
    `(await import("javascript-lp-solver")).default.Solve(${model})`,
  ];
  const runs = Array.from({ length: COLD_RUNS }, () => programs.map(secondsInNewProcess));
  return programs.map((_, k) => median(runs.map((run) => run[k]))) as Times;
}

function secondsInNewProcess(program: string): number {
  const source = `const started = performance.now(); ${program};
    const ended = performance.now(); console.log((ended - started) / 1000);`;
  const options = { cwd: import.meta.dirname, encoding: "utf8" } as const;
  return Number(execFileSync(process.execPath, ["--input-type=module", "-e", source], options));
}

function printRow(name: string, cells: string[]): void {
  console.log(name.padEnd(42) + cells.map((cell) => cell.padStart(11)).join(""));
}

function report(title: string, models: TinyModel[], measure: (all: TinyModel[]) => Times[]): void {
  if (models.length === 0) return;
  printRow(`\n${title}`.padEnd(43), ["solve", "Solve", "peer"]);
  const rows = measure(models);
  rows.forEach((times, k) => printRow(models[k].name, times.map(formatSeconds)));
  const ratios = [0, 1].map((k) => geometricMean(rows.map((times) => times[k] / times[2])));
  printRow(
    "beside the peer, in geometric mean",
    ratios.map((ratio) => ratio.toFixed(2)),
  );
}

export function tinyCommand(): Command {
  return new Command("tiny")
    .description(`models of up to ${MOST_VARIABLES} variables, beside javascript-lp-solver`)
    .argument("<folder>", "a corpus folder of that package's JSON models")
    .option("--only <parts...>", "some of: lp, integer, cold", ["lp", "integer", "cold"])
    .action((folder: string, { only }: { only: string[] }) => {
      const models = readModels(folder);
      models.forEach(requireAgreement);
      const integer = models.filter((tiny) => problemOf(tiny).integer !== undefined);
      const linear = models.filter((tiny) => !integer.includes(tiny));
      const cold = integer.filter(({ name }) => name === COLD_MODEL);
      if (only.includes("lp")) report("LPs, warm", linear, warmTimes);
      if (only.includes("integer")) report("Integer models, warm", integer, warmTimes);
      if (only.includes("cold"))
        report("Import and first solve", cold, (all) => all.map(coldTimes));
    });
}
