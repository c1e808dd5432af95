// qp batch: many models at once, one JSON line for each. A bad file fails alone.
import type { SolveSettings } from "@qp/core";
import { solveMany, type ModelSource } from "@qp/parallel";
import { digestOf, Journal, type Entry } from "../batch/journal.js";
import { Tally } from "../batch/tally.js";
import { Exit } from "../exit-codes.js";
import { readBytes } from "../files/input.js";
import { requireWritable } from "../files/output.js";
import { versionedJsonLine } from "../files/result-file.js";
import { readOptions, type ModelFlags } from "../given-options.js";
import { placed } from "../input-error.js";
import { onInterrupt } from "../signals.js";
import { ProgressLine } from "../solving/progress-line.js";
import { complain, print, warn } from "../terminal.js";
import { checkWorkerFlags, withWorkers, type WorkerFlags } from "../workers.js";

export interface BatchFlags
  extends ModelFlags, WorkerFlags, Pick<SolveSettings, "method" | "timeLimit" | "gap" | "global"> {
  output?: string;
}

const FAILED = "failed";

export async function batchCommand(paths: string[], flags: BatchFlags): Promise<number> {
  checkWorkerFlags(flags);
  const files = [...new Set(paths)];
  const settings = await batchSettings(flags);
  if (flags.output !== undefined)
    requireWritable(flags.output, [...files, ...(flags.options ?? [])]);
  const journal = flags.output === undefined ? undefined : await Journal.open(flags.output);
  const tally = new Tally(files.length);
  const showsProgress = ProgressLine.isWanted() && !(journal === undefined && process.stdout.isTTY);
  const progress = showsProgress ? new ProgressLine(tally.bar()) : undefined;
  const stop = new AbortController();
  onInterrupt(
    () => stop.abort(),
    () => progress?.close(),
  );

  const errors: string[] = [];
  const record = (outcome: string, entry: Entry, rest?: object): void => {
    const line = versionedJsonLine({ ...entry, ...rest });
    if (journal) journal.append(entry, line);
    else print(line);
    if (entry.error !== undefined) errors.push(entry.error);
    tally.add(outcome);
  };
  const sent: Entry[] = [];
  async function* models(): AsyncGenerator<ModelSource> {
    for (const file of files) {
      const bytes = await readBytes(file).catch((error: Error) => error);
      if (bytes instanceof Error) record(FAILED, { file, error: bytes.message });
      else {
        const digest = digestOf(bytes, { ...settings, format: flags.format });
        if (journal?.has(file, digest)) tally.add("done before");
        else {
          sent.push({ file, digest });
          yield { file: bytes, format: flags.format };
        }
      }
      progress?.show(tally.bar());
    }
  }

  try {
    await withWorkers(flags, async (where) => {
      for await (const outcome of solveMany(models(), {
        ...settings,
        ...where,
        signal: stop.signal,
      })) {
        const entry = sent[outcome.index];
        if (outcome.error)
          record(FAILED, { ...entry, error: placed(entry.file, outcome.error.message) });
        else if (outcome.result.status !== "stopped") {
          const { columns, rows } = outcome.names ?? {};
          record(outcome.result.status, entry, { ...outcome.result, names: { columns, rows } });
        }
        progress?.show(tally.bar());
      }
    });
  } finally {
    progress?.close();
    await journal?.close();
  }
  errors.forEach(complain);
  process.stderr.write(`${tally.summary()}\n`);
  return !tally.isComplete ? Exit.stopped : errors.length > 0 ? Exit.badInput : Exit.success;
}

async function batchSettings(flags: BatchFlags): Promise<SolveSettings> {
  const { settings, report } = await readOptions(flags);
  const unused = Object.keys(report);
  if (unused.length > 0) warn(`Only qp solve has a use for ${unused.join(", ")}.`);
  const { method, timeLimit, gap, global } = flags;
  const given = Object.entries({ method, timeLimit, gap, global }).filter(
    ([, value]) => value !== undefined,
  );
  return { ...settings, ...Object.fromEntries(given) };
}
