// qp explain: why a model is infeasible.
import { explanationReport } from "@qp/report/internal";
import { Exit, EXIT_OF_STATUS } from "../exit-codes.js";
import { readModel } from "../files/input.js";
import { versionedJson } from "../files/result-file.js";
import { readSettings, type ModelFlags } from "../given-options.js";
import { ProgressLine } from "../solving/progress-line.js";
import { SolvingThread } from "../solving/solving-thread.js";
import { paletteOf, print } from "../terminal.js";

export async function explainCommand(
  path: string,
  flags: ModelFlags & { json?: boolean; timeLimit?: number },
): Promise<number> {
  const thread = new SolvingThread();
  const given = await readSettings(flags, ["timeLimit", "feasibilityTolerance"]);
  const { problem, source } = await readModel(path, flags.format, given);
  const { feasibilityTolerance, infiniteBound } = given;
  const settings = {
    feasibilityTolerance,
    infiniteBound,
    timeLimit: flags.timeLimit ?? given.timeLimit,
  };
  const progress = ProgressLine.isWanted() ? new ProgressLine("looking for a conflict") : undefined;
  const explanation = await thread.run({ task: "explain", problem, settings }, progress);
  if (flags.json) print(versionedJson(explanation));
  else
    print(explanationReport(problem, explanation, { source, palette: paletteOf(process.stdout) }));
  return explanation.status === "feasible" ? Exit.success : EXIT_OF_STATUS[explanation.status];
}
