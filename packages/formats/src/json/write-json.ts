// Writes a `Problem` as JSON, in the layout it was given, with one field or matrix row to a line.
import type { Problem, Vector } from "@qp/core";
import type { ValidProblem } from "@qp/core/internal";
import { explicitHessian, type Warn } from "../write/losses.js";
import { INNER_KEYS, PROBLEM_KEYS } from "./read-json.js";

export function writeJson(problem: Problem, valid: ValidProblem, warn: Warn): string {
  const fields: Record<string, unknown> = { ...problem };
  if (problem.H && "multiply" in problem.H) fields.H = explicitHessian(valid, warn);
  return `${members(fields, PROBLEM_KEYS, "")}\n`;
}

function members(fields: Record<string, unknown>, keys: string[], indent: string): string {
  const lines = keys
    .filter((key) => fields[key] != null)
    .map((key) => `${indent}  "${key}": ${json(fields[key], `${indent}  `)}`);
  return `{\n${lines.join(",\n")}\n${indent}}`;
}

function json(value: unknown, indent: string): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Object.is(value, -0)) return "-0.0";
  if (typeof value !== "object" || value === null)
    return Number.isFinite(value) ? String(value) : "null";
  if (!("length" in value)) {
    return members({ ...value }, INNER_KEYS, indent);
  }
  const items = Array.from(value as Vector, (item) => json(item, `${indent}  `));
  if (!/^[[{]/.test(items[0] ?? "")) return `[${items.join(", ")}]`;
  return `[\n${items.map((row) => `${indent}  ${row}`).join(",\n")}\n${indent}]`;
}
