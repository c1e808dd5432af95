// qp convert: reads a model in one format and writes it in another.
import { gzipSync } from "node:zlib";
import { writeProblem, type FormatName } from "@qp/formats";
import { Exit } from "../exit-codes.js";
import { readModel } from "../files/input.js";
import { requireWritable, writeWhole } from "../files/output.js";
import { readSettings, type ModelFlags } from "../given-options.js";
import { InputError } from "../input-error.js";
import { print, warn } from "../terminal.js";

export async function convertCommand(
  from: string,
  to: string,
  flags: ModelFlags & { to?: FormatName },
): Promise<number> {
  const extension = /\.(mps|qps|lp|json)(\.gz)?$/i.exec(to)?.[1].toLowerCase();
  const format = flags.to ?? (extension as FormatName | undefined);
  if (format === undefined) {
    throw new InputError(`${to}: give --to, or a name that ends in .mps, .qps, .lp or .json.`);
  }
  const settings = await readSettings(flags);
  const model = await readModel(from, flags.format, settings);
  if (to !== "-") requireWritable(to, [from, ...(flags.options ?? [])]);
  const text = writeProblem(model.problem, format, { onWarning: warn });
  if (to === "-") print(text);
  else writeWhole(to, /\.gz$/i.test(to) ? gzipSync(text) : text);
  return Exit.success;
}
