// qp info: what a model is, without solving it.
import { problemReport } from "@qp/report/internal";
import { testConvexity } from "@qp/sparse-ldl/internal";
import { rowFault } from "../convexity.js";
import { Exit } from "../exit-codes.js";
import { readModel } from "../files/input.js";
import { readSettings, type ModelFlags } from "../given-options.js";
import { paletteOf, print, warn } from "../terminal.js";

export async function infoCommand(path: string, flags: ModelFlags): Promise<number> {
  const { problem, source } = await readModel(path, flags.format, await readSettings(flags));
  const convexity = problem.H && testConvexity(problem);
  if (convexity?.warning) warn(convexity.warning);
  print(
    problemReport(problem, {
      source,
      convexity,
      rowFault: rowFault(problem) ?? "",
      palette: paletteOf(process.stdout),
    }),
  );
  return Exit.success;
}
