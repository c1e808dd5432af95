// `bench plot SET…`: an SVG of problems solved against time, from the files of `bench corpus --json`.
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Command, Option } from "commander";
import { profileOf, type Profile, type Run } from "./profile.js";
import { drawProfiles } from "./svg.js";

function readRun(file: string): Run {
  const text = readFileSync(file, "utf8");
  const complaint = `${file} was not written by bench corpus --json.`;
  let run: Run | null;
  try {
    run = JSON.parse(text);
  } catch (cause) {
    throw new Error(complaint, { cause });
  }
  if (run && Array.isArray(run.solvers) && Array.isArray(run.rows) && run.timeLimit > 0) return run;
  throw new Error(complaint);
}

/** Reads `TITLE=FILE,FILE…`. Without a title, the set is named after its first file. */
function readSet(argument: string): Profile {
  const equals = argument.lastIndexOf("=");
  const files = argument.slice(equals + 1).split(",");
  const title = equals > 0 ? argument.slice(0, equals) : path.parse(files[0]).name;
  const profile = profileOf(title, files.map(readRun));
  if (profile.curves.length === 0) throw new Error(`No solver was measured on ${title}.`);
  return profile;
}

export function plotCommand(): Command {
  return new Command("plot")
    .description("draw problems solved against time, from the files of corpus --json")
    .argument("<set...>", 'a panel each, as in "Netlib=lp-qp.json,lp-highs.json"')
    .requiredOption("--output <file>", "the SVG file to write")
    .addOption(
      new Option("--columns <count>", "panels in a row").choices([..."123456"]).default("3"),
    )
    .action((sets: string[], { output, columns }: { output: string; columns: string }) =>
      writeFileSync(output, drawProfiles(sets.map(readSet), Number(columns))),
    );
}
