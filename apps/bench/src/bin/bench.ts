// The benchmarks. Run them on an idle machine; docs/performance.md has the method and the figures.
import { Command } from "commander";
import { addRowsCommand } from "../add-rows/command.js";
import { conflictsCommand } from "../conflicts/command.js";
import { corpusCommand } from "../corpus/command.js";
import { denseCommand } from "../dense/command.js";
import { factorizationCommand } from "../factorization/command.js";
import { fuzzCommand } from "../fuzz/command.js";
import { serveMeasurement } from "../corpus/measure.js";
import { modellingCommand } from "../modelling/command.js";
import { overrunCommand } from "../overrun/command.js";
import { oversizeCommand } from "../oversize/command.js";
import { parallelCommand } from "../parallel/command.js";
import { plotCommand } from "../plot/command.js";
import { scalingCommand } from "../scaling/command.js";
import { tinyCommand } from "../tiny/command.js";

const program = new Command("bench").description("qp beside the npm packages highs and quadprog");
program.addCommand(corpusCommand(), { isDefault: true });
program.addCommand(addRowsCommand());
program.addCommand(conflictsCommand());
program.addCommand(denseCommand());
program.addCommand(factorizationCommand());
program.addCommand(fuzzCommand());
program.addCommand(modellingCommand());
program.addCommand(overrunCommand());
program.addCommand(oversizeCommand());
program.addCommand(parallelCommand());
program.addCommand(plotCommand());
program.addCommand(scalingCommand());
program.addCommand(tinyCommand());
program.command("measure <job>", { hidden: true }).action(serveMeasurement);

await program.parseAsync().catch((error: unknown) => {
  console.error(`bench: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 2;
});
