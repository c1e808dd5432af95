// Reads a `Problem` from JSON. Matrices keep the layout of the file; a null bound becomes ±∞.
import { QpError, type Matrix, type Problem } from "@qp/core";
import { LOGIC_FIELDS, nearestName, validate, quote } from "@qp/core/internal";
import { countJson } from "../census.js";
import { faultAt } from "../diagnostics.js";
import type { Reading } from "../format.js";
import { credibleDimension } from "../limits.js";
import { parseJson, type Json, type JsonObject } from "./parse-json.js";

const NO_BOUND = { rowLower: -Infinity, rowUpper: Infinity, lower: -Infinity, upper: Infinity };

export const PROBLEM_KEYS = [
  "sense",
  "c",
  "offset",
  "H",
  "A",
  ...Object.keys(NO_BOUND),
  "integer",
  ...LOGIC_FIELDS,
  "quadraticRows",
  "cones",
  "names",
];
const NAMES_KEYS = ["columns", "rows", "problem", "objective", "rhs", "ranges", "bounds"];
const ROW_MAJOR_KEYS = ["rows", "cols", "data"];
const BY_COLUMN_KEYS = ["rows", "cols", "colStart", "rowIndex", "values"];
const ITEM_KEYS = {
  sos: ["type", "columns", "weights"],
  indicators: ["row", "column", "value"],
  quadraticRows: ["row", "columns", "Q"],
  cones: ["type", "columns"],
};
const HESSIAN_FIELD = /^(H|quadraticRows\[\d+\]\.Q)$/;
const REMARK_KEYS = ["$schema", "comment"];

/** Every key of a matrix, an item of a list, or the names. */
export const INNER_KEYS = [
  ...new Set([
    "factor",
    "type",
    ...ROW_MAJOR_KEYS,
    ...BY_COLUMN_KEYS,
    ...NAMES_KEYS,
    ...Object.values(ITEM_KEYS).flat(),
  ]),
];

type Fields = Record<string, unknown>;

export function readJson(text: string): Reading {
  countJson(text);
  const root = parseJson(text);
  if (!(root instanceof Map)) throw faultAt(1, "a problem must be a JSON object.", "wrong-type");
  const problem = readObject(root, "", PROBLEM_KEYS);
  for (const [field, none] of Object.entries(NO_BOUND)) {
    const bounds = problem[field];
    if (Array.isArray(bounds)) problem[field] = bounds.map((bound: Json) => bound ?? none);
  }
  for (const [field, keys] of Object.entries(ITEM_KEYS)) {
    const items = problem[field];
    if (!Array.isArray(items)) continue;
    problem[field] = items.map((item: Json, k) =>
      item instanceof Map ? readObject(item, `${field}[${k}].`, keys) : item,
    );
  }
  try {
    requireCredibleSizes(problem, credibleDimension(text));
    requireValid(problem);
  } catch (error) {
    if (!(error instanceof QpError) || error.field === undefined) throw error;
    throw placed(error, root.get(error.field.split(/[.[]/)[0])?.line ?? 1);
  }
  return { problem, warnings: [], format: "json" };
}

/** The members of the object at `path`, as a plain object with no remarks and no nulls. */
function readObject(object: JsonObject, path: string, keys: readonly string[]): Fields {
  const fields: Fields = {};
  for (const [key, { value, line }] of object) {
    if (REMARK_KEYS.includes(key)) continue;
    const field = path + key;
    if (!keys.includes(key)) {
      const cause = `the key ${quote(field)} is unknown; did you mean "${path}${nearestName(key, keys)}"?`;
      throw placed(new QpError("syntax", cause, { field }), line);
    }
    if (value === null) continue;
    fields[key] =
      value instanceof Map ? readObject(value, `${field}.`, keysAt(field, value, line)) : value;
  }
  return fields;
}

function keysAt(field: string, object: JsonObject, line: number): readonly string[] {
  if (field === "names") return NAMES_KEYS;
  const mayBeFactor = HESSIAN_FIELD.test(field);
  if (mayBeFactor && object.has("factor")) return ["factor"];
  if (field !== "A" && !HESSIAN_FIELD.test(field.replace(/\.factor$/, ""))) {
    throw placed(new QpError("wrong-type", `${field} cannot be an object.`, { field }), line);
  }
  if (object.has("data")) return ROW_MAJOR_KEYS;
  if (object.has("colStart")) return BY_COLUMN_KEYS;
  return [...BY_COLUMN_KEYS, "data", ...(mayBeFactor ? ["factor"] : [])];
}

/** Validation allocates by the declared sizes, so the length of the file must vouch for them. */
function requireCredibleSizes({ A, H, quadraticRows }: Fields, credible: number): void {
  const member = (object: unknown, key: string): unknown => (object as Fields | null)?.[key];
  /** Returns the larger of the sizes that a matrix, or its factor, declares. */
  const check = (field: string, matrix: unknown, most: number): number => {
    const factor = member(matrix, "factor");
    if (factor !== undefined) return check(`${field}.factor`, factor, most);
    const sizes = ["rows", "cols"].map((key) => {
      const size = member(matrix, key);
      if (typeof size !== "number" || size <= most) return Number(size) || 0;
      const message = `${field}.${key} is ${size}, more than this file can describe.`;
      throw new QpError("too-large", message, { field });
    });
    return Math.max(0, ...sizes);
  };
  check("A", A, credible);
  check("H", H, credible);
  let left = credible;
  for (const [k, item] of Array.isArray(quadraticRows) ? quadraticRows.entries() : []) {
    left -= check(`quadraticRows[${k}].Q`, member(item, "Q"), left);
  }
}

/**
 * Validates all that no setting can alter. `problemType` and `hessianRows` may yet make a factor or
 * a block of H, so H is checked as a factor, which need be neither square nor symmetric.
 */
function requireValid(problem: Problem): void {
  const { H } = problem;
  const isPlain = H !== undefined && !(typeof H === "object" && "factor" in H);
  const asRead = isPlain ? { ...problem, H: { factor: H as Matrix } } : problem;
  try {
    validate(asRead, { infiniteBound: Infinity });
  } catch (error) {
    if (!(error instanceof QpError) || !isPlain) throw error;
    const asWritten = (text: string): string => text.replaceAll("H.factor", "H");
    const place = { field: error.field && asWritten(error.field), index: error.index };
    throw new QpError(error.code, asWritten(error.message), place);
  }
}

export function placed({ code, message, field, index }: QpError, line: number): QpError {
  return new QpError(code, `Line ${line}: ${message}`, { field, index, line });
}
