// qp solve: everything that can be refused is checked first; then the solve, the files, the summary.
import { extname } from "node:path";
import { verify, type ReportSettings, type SolveSettings } from "@qp/core";
import { needsSearch, type ValidProblem } from "@qp/core/internal";
import { csvReport, htmlReport, summaryReport } from "@qp/report";
import { printable } from "@qp/report/internal";
import { EXIT_OF_STATUS } from "../exit-codes.js";
import { readModel, sourceName, type ModelFile } from "../files/input.js";
import { match, startFrom, UNMATCHED } from "../files/matching.js";
import { requireWritable, writeWhole } from "../files/output.js";
import { readResultFile, resultJson } from "../files/result-file.js";
import { READING_SETTINGS, readOptions, type ModelFlags } from "../given-options.js";
import { InputError } from "../input-error.js";
import { LogFiles } from "../solving/log-files.js";
import { ProgressLine } from "../solving/progress-line.js";
import type { Solved } from "../solving/protocol.js";
import { SolvingThread } from "../solving/solving-thread.js";
import { paletteOf, print, warn } from "../terminal.js";
import { checkWorkerFlags, type WorkerFlags } from "../workers.js";

export interface SolveFlags
  extends ModelFlags, WorkerFlags, Pick<SolveSettings, "method" | "timeLimit" | "gap" | "global"> {
  json?: boolean;
  ranges?: boolean;
  output?: string[];
  start?: string;
}

type Render = (model: ModelFile, solved: Solved, settings: SolveSettings) => string;

const asJson: Render = ({ problem }, { result, ranges }) =>
  resultJson(result, problem.names, ranges);
const asCsv: Render = ({ problem }, { result }) => csvReport(problem, result);
const asHtml: Render = ({ problem, source }, { result, plots, ranges }, settings) =>
  htmlReport(problem, result, { ...settings, source, plots, ranges });

const RENDERERS = new Map(
  Object.entries({ ".json": asJson, ".csv": asCsv, ".html": asHtml, ".htm": asHtml }),
);

const TABLE_HINT = "For the whole solution, add --output FILE.csv (or .json, or .html).";

export async function solveCommand(path: string, flags: SolveFlags): Promise<number> {
  checkWorkerFlags(flags);
  const outputs = (flags.output ?? []).map((file) => ({ file, render: rendererOf(file) }));
  const thread = new SolvingThread();
  const options = await readOptions(flags);
  const model = await readModel(path, flags.format, options.settings);
  const settings = await solverSettings(model.problem, options.settings, flags);
  requireOutputs(path, flags, options.report);
  if (flags.ranges && (model.problem.H || needsSearch(model.problem))) {
    throw new InputError("--ranges needs a linear program with no integers.");
  }

  const screen = flags.json ? process.stderr : process.stdout;
  const logs = new LogFiles(options.report, screen, options.echoes);
  const showsProgress = ProgressLine.isWanted() && !(logs.usesScreen && screen.isTTY);
  const wanted = {
    log: logs.has("log"),
    monitor: logs.has("monitor"),
    progress: showsProgress,
    ranges: flags.ranges === true,
    plots: outputs.some(({ render }) => render === asHtml),
  };
  const job = {
    task: "solve",
    problem: model.problem,
    settings,
    report: logs.report,
    workers: { threads: flags.threads, redis: flags.redis, queue: flags.queue },
    wanted,
  } as const;
  const solved = await thread.run(
    job,
    showsProgress ? new ProgressLine("preparing") : undefined,
    logs,
  );
  logs.close();

  const { result } = solved;
  result.warnings.forEach(warn);
  result.warnings.unshift(...options.warnings, ...model.warnings);
  if (flags.json) print(asJson(model, solved, settings));
  else {
    const summary = summaryReport(model.problem, result, {
      ...settings,
      source: model.source,
      ranges: solved.ranges,
      palette: paletteOf(process.stdout),
      tables: !logs.usesScreen,
      tableHint: outputs.length > 0 ? undefined : TABLE_HINT,
    });
    print(logs.usesScreen ? `\n${summary}` : summary);
  }
  for (const { file, render } of outputs) writeWhole(file, render(model, solved, settings));
  if (!flags.json && outputs.length > 0) {
    print(`\nWrote ${printable(outputs.map(({ file }) => file).join(", "))}\n`);
  }
  return EXIT_OF_STATUS[result.status];
}

function rendererOf(file: string): Render {
  const render = RENDERERS.get(extname(file).toLowerCase());
  if (render) return render;
  throw new InputError(`--output ${file}: the name must end in .json, .csv or .html.`);
}

/** No output may land on an input or on another output, except a result on its own start. */
function requireOutputs(path: string, flags: SolveFlags, report: ReportSettings): void {
  const { output = [], options = [], start } = flags;
  const inputs = [path, ...options];
  for (const file of output) requireWritable(file, inputs);
  for (const file of [report.logFile, report.monitoringFile]) {
    if (file && file !== "-") requireWritable(file, [...inputs, ...output, start ?? "-"]);
  }
}

/** Flags override options. What says how to read the model is left out: it has been applied. */
async function solverSettings(
  problem: ValidProblem,
  given: SolveSettings,
  { method, timeLimit, gap, global, start }: SolveFlags,
): Promise<SolveSettings> {
  const entries = [...Object.entries(given), ...Object.entries({ method, timeLimit, gap, global })];
  return {
    ...Object.fromEntries(
      entries.filter(([name, value]) => value !== undefined && !READING_SETTINGS.includes(name)),
    ),
    // The bounds that remain are finite on purpose, however large.
    ...(given.infiniteBound !== undefined && { infiniteBound: given.infiniteBound }),
    ...(start !== undefined && (await warmStart(problem, start))),
  };
}

async function warmStart(problem: ValidProblem, path: string): Promise<SolveSettings> {
  const source = sourceName(path);
  const saved = await readResultFile(path);
  const matching = match(problem, saved, source);
  const missing = matching.columns.filter((k) => k === UNMATCHED).length;
  if (missing > 0 && missing === problem.n) {
    throw new InputError(`${source}: the result names none of the model's variables.`);
  }
  if (missing > 0) warn(`${source} has no value for ${missing} of the ${problem.n} variables.`);
  const start = startFrom(problem, saved, matching);
  if (!needsSearch(problem)) return { start };
  const [columnDual, rowDual] = [new Float64Array(problem.n), new Float64Array(problem.m)];
  const { ok } = verify(problem, {
    status: "stopped",
    feasible: true,
    x: start.x,
    columnDual,
    rowDual,
  });
  return ok ? { start, incumbent: start.x } : { start };
}
