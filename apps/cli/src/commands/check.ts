// qp check: judges a saved result from the model's data alone.
import { verify, type Claim, type Vector } from "@qp/core";
import {
  needsSearch,
  withoutLogic,
  crossedBounds,
  quote,
  type ValidProblem,
} from "@qp/core/internal";
import { checkReport } from "@qp/report/internal";
import { testConvexity } from "@qp/sparse-ldl/internal";
import { rowFault } from "../convexity.js";
import { Exit } from "../exit-codes.js";
import { readModel, sourceName } from "../files/input.js";
import { match, UNMATCHED } from "../files/matching.js";
import { readResultFile, type SavedResult } from "../files/result-file.js";
import { readSettings, type ModelFlags } from "../given-options.js";
import { at, InputError } from "../input-error.js";
import { paletteOf, print } from "../terminal.js";

const TOLERANCES = ["feasibilityTolerance", "optimalityTolerance"];

export async function checkCommand(
  path: string,
  resultPath: string,
  flags: ModelFlags,
): Promise<number> {
  const settings = await readSettings(flags, TOLERANCES);
  const { problem, source } = await readModel(path, flags.format, settings);
  const resultSource = sourceName(resultPath);
  const claim = claimOf(problem, await readResultFile(resultPath), resultSource);
  const { feasibilityTolerance, optimalityTolerance } = settings;
  const check = at(resultSource, () =>
    verify(problem, claim, { feasibilityTolerance, optimalityTolerance }),
  );
  const unchecked = uncheckedParts(problem, claim);
  const palette = paletteOf(process.stdout);
  print(checkReport(problem, claim, check, { source, palette, unchecked }));
  return check.ok ? Exit.success : Exit.failedCheck;
}

/** The result in the model's order. It must cover the whole model, and no more. */
function claimOf(problem: ValidProblem, saved: SavedResult, source: string): Claim {
  const { status, feasible, objective, x, columnDual, rowDual, certificate } = saved;
  if (!status || !columnDual || !rowDual) {
    throw new InputError(`${source}: a result to check needs status, columnDual and rowDual.`);
  }
  const matching = match(problem, saved, source);
  for (const [kind, count] of [
    ["columns", x.length],
    ["rows", rowDual.length],
  ] as const) {
    const absent = problem.names[kind]?.[matching[kind].indexOf(UNMATCHED)];
    if (absent === undefined && count === matching[kind].length) continue;
    const cause =
      absent === undefined ? `has ${kind} that the model lacks` : `lacks ${quote(absent)}`;
    throw new InputError(`${source}: the result ${cause}; is it of another model?`);
  }
  const ordered = (vector: Vector, positions: number[]): Float64Array =>
    Float64Array.from(positions, (k) => vector[k]);
  return {
    status,
    feasible,
    objective,
    x: ordered(x, matching.columns),
    columnDual: ordered(columnDual, matching.columns),
    rowDual: ordered(rowDual, matching.rows),
    coneDual: saved.coneDual,
    quadraticDual: saved.quadraticDual,
    certificate:
      certificate?.type === "farkas"
        ? { ...certificate, rowMultiplier: ordered(certificate.rowMultiplier, matching.rows) }
        : certificate && {
            type: "ray",
            direction: ordered(certificate.direction, matching.columns),
          },
  };
}

function uncheckedParts(problem: ValidProblem, { status, feasible, certificate }: Claim): string[] {
  switch (status) {
    case "optimal":
      if (needsSearch(problem))
        return ["That no other integer point is better: only a search can show it."];
      if (rowFault(problem)) return ["That the optimum is global: a quadratic row is not convex."];
      if (!problem.H || testConvexity(problem).convex) return [];
      return ["That the optimum is global: the objective is not convex."];
    case "local-optimum":
      return ["The second-order conditions of a local optimum."];
    case "infeasible":
    case "unbounded":
      if (certificate || (status === "infeasible" && crossedBounds(withoutLogic(problem))))
        return [];
      return [`That the problem is ${status}: the result has no certificate.`];
    default:
      return feasible ? [] : ["Everything: the result claims no feasible point."];
  }
}
