// Reads a file that holds a model of javascript-lp-solver, which is known by its key "variables".
import { QpError, type Problem } from "@qp/core";
import { quote, Tolerance } from "@qp/core/internal";
import { countJson } from "../census.js";
import { Warnings } from "../diagnostics.js";
import type { Reading } from "../format.js";
import { Limit } from "../limits.js";
import { readLpSolverModel, type LpSolverProblem } from "./lp-solver-model.js";
import { parseJson, type Json } from "./parse-json.js";
import { placed } from "./read-json.js";

const KEYS = ["optimize", "constraints", "variables", "ints", "binaries", "unrestricted"];

/** Undefined if the text is some other JSON. */
export function readLpSolverJson(text: string): Reading | undefined {
  if (!/"variables"\s{0,80}:\s{0,80}\{/.test(text)) return undefined;
  countJson(text);
  const warnings = new Warnings();
  const onRepeat = (key: string, line: number): void =>
    warnings.add("repeated keys", line, `the key ${quote(key)} is repeated; the last was used.`);
  const root = parseJson(text, { mostKeys: Limit.keys, onRepeat });
  if (!(root instanceof Map) || !root.has("variables")) return undefined;
  for (const [key, { value, line }] of root) {
    if (!(value instanceof Map) || KEYS.includes(key)) continue;
    warnings.add(
      "unused keys",
      line,
      `the key ${quote(key)} is no part of the problem, and was not used.`,
    );
  }
  try {
    const problem = withOneObjective(readLpSolverModel(plain(root), Tolerance.infiniteBound));
    const { objective } = problem.names ?? {};
    if (!Array.from(problem.c ?? []).some(Boolean)) {
      const message = objective
        ? `no variable adds to ${quote(objective)}, so there is nothing to optimize; is it misspelt?`
        : `"optimize" names no objective, so any feasible point will do.`;
      warnings.add("empty objectives", root.get("optimize")?.line ?? 1, message);
    }
    return { problem, warnings: warnings.list(), format: "json" };
  } catch (error) {
    if (!(error instanceof QpError) || error.field === undefined) throw error;
    throw placed(error, root.get(error.field.split(".")[0])?.line ?? 1);
  }
}

function plain(value: Json): unknown {
  if (!(value instanceof Map)) return value;
  return Object.fromEntries(Array.from(value, ([key, member]) => [key, plain(member.value)]));
}

/** Soft constraints fit in a problem if they have one priority, and nothing else is optimized. */
function withOneObjective({ problem, penalties }: LpSolverProblem): Problem {
  const objectives = [problem.c ?? [], ...penalties].filter((c) => Array.from(c).some(Boolean));
  if (objectives.length <= 1) return { ...problem, c: objectives[0] ?? problem.c };
  const message =
    "these soft constraints make multiple objectives, which a problem cannot hold; Solve of @qp/solver/lp-solver takes them.";
  throw new QpError("unsupported", message, { field: "constraints" });
}
