// `bench dense …`: what the corpus benchmark does not show of the dense solver.
import { Command } from "commander";
import { frontiers } from "./frontier.js";
import { memory } from "./memory.js";
import { scaling, serveScaling } from "./scaling.js";
import { sequences } from "./sequence.js";

export function denseCommand(): Command {
  const dense = new Command("dense").description(
    "sequences, frontiers, scaling and memory of the dense solver",
  );
  dense
    .command("sequence <folder>")
    .description(
      "time solveDense and DenseSolver beside quadprog, on each family of a corpus folder",
    )
    .action(sequences);
  dense
    .command("frontier <folder>")
    .description("trace the efficient frontier of each portK.txt, and check it against portefK.txt")
    .action(frontiers);
  dense
    .command("scaling [sizes...]")
    .description(
      "time and memory on random problems, with and without SIMD (default: 100 300 1000)",
    )
    .action(scaling);
  dense
    .command("memory")
    .description("memory over a million solves and 100,000 solver objects")
    .action(memory);
  dense.command("scaling-run <job>", { hidden: true }).action(serveScaling);
  return dense;
}
