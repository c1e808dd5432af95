// The command line: its subcommands, flags and help, and the one place where errors are reported.
// Each subcommand is loaded only when it is run.
import { QpError } from "@qp/core";
import { printable } from "@qp/report/internal";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import manifest from "../package.json" with { type: "json" };
import { Exit } from "./exit-codes.js";
import { InputError } from "./input-error.js";
import { complain, watchStreams } from "./terminal.js";

const FORMATS = ["mps", "fixed-mps", "free-mps", "lp", "json"];
const MODEL = "an MPS, QPS, LP, CBF or JSON model, gzipped or not; - for standard input";
const THREADS = "the threads to solve on (default: one for each core)";
const QUEUE = "the queue on that server (default: qp)";

const EXAMPLES = `
Examples:
  qp solve model.mps
  qp solve model.lp --time-limit 60 --output report.html
  qp batch scenarios/*.mps --output results.jsonl
  qp convert model.mps.gz model.lp
  qp explain infeasible.lp
  qp info model.mps
  qp check model.mps result.json
  qp options tolerance`;

const SOLVE_EXAMPLES = `
Examples:
  qp solve model.mps --json > result.json
  qp solve model.lp --gap 0.01 --output plan.csv --output report.html
  qp solve changed.lp --start result.json
  qp solve model.qps -o "Print Level = 10" -o "Feas Tol 1e-8"
  qp solve model.qps --options run.opt

Ctrl-C stops the solve, then prints and saves the best point so far.

Exit codes:
  0  optimal or local-optimum    4  unbounded
  2  bad input or usage          5  a limit, or stopped
  3  infeasible or cutoff        6  dead-point, indefinite or numerical-error`;

/** Runs the command, and returns its exit code. */
export async function main(args: string[]): Promise<number> {
  watchStreams();
  let code = Exit.success;
  try {
    await program((outcome) => void (code = outcome)).parseAsync(args, { from: "user" });
    return code;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.success : Exit.badInput;
    const isInput = error instanceof InputError || error instanceof QpError;
    complain(isInput ? error.message : `qp itself failed: ${String(error)}`);
    return isInput ? Exit.badInput : Exit.ownFault;
  }
}

function program(finish: (code: number) => void): Command {
  const qp = new Command("qp")
    .description("Solves linear, quadratic and mixed-integer programs.")
    .version(manifest.version)
    .addHelpText("after", EXAMPLES)
    .configureOutput({
      outputError: (text, write) => write(text.split("\n").map(printable).join("\n")),
    })
    .exitOverride();
  withModelFlags(withSolveFlags(qp.command("solve")))
    .description("solve a model")
    .argument("<file>", MODEL)
    .addHelpText("after", SOLVE_EXAMPLES)
    .action(async (file, flags) =>
      finish(await (await import("./commands/solve.js")).solveCommand(file, flags)),
    );
  addParallelCommands(qp, finish);
  withModelFlags(qp.command("explain"))
    .description("find the bounds that make a model infeasible, and the least change that mends it")
    .argument("<file>", MODEL)
    .option("--json", "print the explanation as one JSON object")
    .option("--time-limit <seconds>", "stop after this long", nonnegative)
    .action(async (file, flags) =>
      finish(await (await import("./commands/explain.js")).explainCommand(file, flags)),
    );
  withModelFlags(qp.command("convert"))
    .description("write a model in another format")
    .argument("<in>", MODEL)
    .argument(
      "<out>",
      "a name that ends in .mps, .qps, .lp or .json, then perhaps .gz; - for standard output",
    )
    .addOption(new Option("--to <name>", "the format to write, whatever the name").choices(FORMATS))
    .action(async (from, to, flags) =>
      finish(await (await import("./commands/convert.js")).convertCommand(from, to, flags)),
    );
  withModelFlags(qp.command("info"))
    .description("show a model's sizes, ranges and convexity, with advice on scaling")
    .argument("<file>", MODEL)
    .action(async (file, flags) =>
      finish(await (await import("./commands/info.js")).infoCommand(file, flags)),
    );
  withModelFlags(qp.command("check"))
    .description("check a result against its model; exit code 1 if it fails")
    .argument("<file>", MODEL)
    .argument("<result>", "a result in JSON, as qp solve writes it")
    .action(async (file, result, flags) =>
      finish(await (await import("./commands/check.js")).checkCommand(file, result, flags)),
    );
  qp.command("options")
    .description("list the options that -o and --options take")
    .argument("[words...]", "list only the options that mention these words")
    .option("--markdown", "as Markdown tables")
    .action(async (words, flags) =>
      finish((await import("./commands/options.js")).optionsCommand(words, flags)),
    );
  return qp;
}

function withSolveFlags(command: Command): Command {
  command
    .option("--json", "print the result as one JSON object")
    .option("--output <file>", "write the result as .json, .csv or .html (repeatable)", append)
    .option("--ranges", "for an LP, add how far each cost and bound may move")
    .option("--start <file>", "start from a JSON result, matched by name");
  return withSolverFlags(command, "share an integer search among threads (default: 1)");
}

function withSolverFlags(command: Command, threads: string): Command {
  const methods = ["auto", "dense", "sparse", "interior"];
  return command
    .addOption(new Option("--method <name>", "the continuous solver").choices(methods))
    .option("--time-limit <seconds>", "stop a solve after this long", nonnegative)
    .option("--gap <relative>", "end an integer search at this gap (default: 1e-6)", nonnegative)
    .option("--global", "prove the global optimum of a nonconvex objective")
    .option("--threads <n>", threads, count)
    .option("--redis <url>", "send the work to the qp workers of this Redis server")
    .option("--queue <name>", QUEUE);
}

function addParallelCommands(qp: Command, finish: (code: number) => void): void {
  withModelFlags(withSolverFlags(qp.command("batch"), THREADS))
    .description("solve many models at once, and write one JSON line for each")
    .argument("<files...>", "MPS, QPS, LP, CBF or JSON models, gzipped or not")
    .option("--output <file>", "add the lines to this file, and skip the models that it has")
    .action(async (files, flags) =>
      finish(await (await import("./commands/batch.js")).batchCommand(files, flags)),
    );
  qp.command("worker")
    .description("take work from a Redis queue")
    .requiredOption(
      "--redis <url>",
      "the server, as redis://[user:password@]host[:port][/database]",
    )
    .option("--queue <name>", QUEUE)
    .option("--threads <n>", THREADS, count)
    .option("--time-limit <seconds>", "stop a solve after this long, whatever it asks", nonnegative)
    .action(async (flags) =>
      finish(await (await import("./commands/worker.js")).workerCommand(flags)),
    );
}

function withModelFlags(command: Command): Command {
  const format = new Option("--format <name>", "the model's format, if it is not to be detected");
  return command
    .option("-o, --option <text>", 'an option, as in "Iteration Limit = 50" (repeatable)', append)
    .option("--options <file>", "a file of options, NAG's included (repeatable)", append)
    .addOption(format.choices([...FORMATS, "cbf"]));
}

function append(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function nonnegative(text: string): number {
  if (text.trim() !== "" && Number(text) >= 0) return Number(text);
  throw new InvalidArgumentError("It must be a number, at least 0.");
}

function count(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number, at least 1.");
}
