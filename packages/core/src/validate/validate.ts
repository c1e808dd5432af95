// The one gate between the caller's data and the solvers.
import { CONIC_FIELDS, conicField, refuseConic } from "../conic/fields.js";
import { QpError, show } from "../error.js";
import { hessianSize } from "../hessian.js";
import { LOGIC_FIELDS, logicField, refuseLogic } from "../logic.js";
import type { Names, Problem, ProblemUpdate, Sense } from "../problem.js";
import { READING_RULES, type ReadingSettings } from "../settings/reading.js";
import { givesAny } from "../settings/rule.js";
import { allocateMatrix, type SparseMatrix } from "../sparse-matrix.js";
import { nearestName } from "../spelling.js";
import { Tolerance } from "../tolerances.js";
import { ValidProblem, type ValidHessian } from "../valid-problem.js";
import { readMatrix } from "./matrices.js";
import { readConic } from "./read-conic.js";
import { readHessian } from "./read-hessian.js";
import { readLogic } from "./read-logic.js";
import {
  badEntry,
  readBounds,
  readFinite,
  readIndices,
  requireDimension,
  requireVector,
} from "./vectors.js";

const UPDATE_FIELDS = ["c", "lower", "upper", "rowLower", "rowUpper"];
const FIELDS = [
  ...UPDATE_FIELDS,
  "sense",
  "offset",
  "H",
  "A",
  "integer",
  ...LOGIC_FIELDS,
  ...CONIC_FIELDS,
  "names",
  "comment",
  "$schema",
];
const KNOWN_FIELDS = new Set(FIELDS);

/**
 * Checks a problem and copies it into the form that solvers read. Throws `QpError` at the first
 * fault. A problem that is already valid comes back as it is.
 */
export function validate(problem: Problem, settings: ReadingSettings = {}): ValidProblem {
  if (problem instanceof ValidProblem && !givesAny(settings, READING_RULES)) return problem;
  requireObject(problem, "problem");
  refuseModel(problem);
  const { infiniteBound = Tolerance.infiniteBound, problemType } = settings;

  const H = readHessian(problem.H, settings);
  const impliedColumns = countColumns(problem) ?? hessianSize(H);
  const A =
    problem.A == null
      ? allocateMatrix(0, impliedColumns, 0)
      : readMatrix(problem.A, "A", impliedColumns);
  const { rows: m, cols: n } = A;
  requireFit(H, A);
  if (n === 0) refuseForeign(problem);

  const c = readFinite(problem.c, "c", n);
  if (problemType === "fp" || problemType === "qp1" || problemType === "qp3") c.fill(0);
  const offset = problem.offset ?? 0;
  if (!Number.isFinite(offset)) throw badEntry(offset, "offset", "offset");

  const valid = new ValidProblem({
    sense: readSense(settings.sense ?? problem.sense ?? "minimize"),
    c,
    offset: problemType === "fp" ? 0 : offset,
    H: isZero(H) ? undefined : H,
    A,
    rowLower: readBounds(problem.rowLower, "rowLower", m, -Infinity, infiniteBound),
    rowUpper: readBounds(problem.rowUpper, "rowUpper", m, Infinity, infiniteBound),
    lower: readBounds(problem.lower, "lower", n, -Infinity, infiniteBound),
    upper: readBounds(problem.upper, "upper", n, Infinity, infiniteBound),
    integer: readIndices(problem.integer ?? [], "integer", n),
    names: readNames(problem.names ?? {}, n, m),
  });
  if (!logicField(problem) && !conicField(problem)) return valid;
  return new ValidProblem({ ...valid, ...readLogic(problem, valid), ...readConic(problem, valid) });
}

/** The problem with the given vectors replaced. Throws, changing nothing, if one is malformed. */
export function applyUpdate(
  problem: ValidProblem,
  update: ProblemUpdate,
  settings: ReadingSettings = {},
): ValidProblem {
  requireObject(update, "update");
  for (const field of Object.keys(update)) {
    if (UPDATE_FIELDS.includes(field)) continue;
    const message = `update cannot change ${show(field)}, only ${UPDATE_FIELDS.join(", ")}.`;
    throw new QpError("unsupported", message, { field });
  }
  const { infiniteBound = Tolerance.infiniteBound } = settings;
  const bounds = (field: Exclude<keyof ProblemUpdate, "c">, none: number): Float64Array =>
    update[field] === undefined
      ? problem[field]
      : readBounds(update[field], field, problem[field].length, none, infiniteBound);
  return new ValidProblem({
    ...problem,
    c: update.c === undefined ? problem.c : readFinite(update.c, "c", problem.n),
    lower: bounds("lower", -Infinity),
    upper: bounds("upper", Infinity),
    rowLower: bounds("rowLower", -Infinity),
    rowUpper: bounds("rowUpper", Infinity),
  });
}

/** A warning for each field that no problem has: most likely a misspelling. */
export function unknownFields(problem: Problem): string[] {
  const warnings: string[] = [];
  for (const field in problem) {
    if (KNOWN_FIELDS.has(field)) continue;
    warnings.push(
      `The problem's field ${show(field)} is unknown and was not used; did you mean "${nearestName(field, FIELDS)}"?`,
    );
  }
  return warnings;
}

/** Continuous solvers refuse integers rather than relax them unasked. */
export function requireContinuous(problem: ValidProblem, { takesCones = false } = {}): void {
  refuseLogic(problem, "This solver");
  if (!takesCones) refuseConic(problem, "This solver");
  if (problem.integer.length === 0) return;
  const message =
    "This solver takes no integer variables; use solve or solveInteger, or leave out `integer`.";
  throw new QpError("unsupported", message, { field: "integer" });
}

function requireObject(value: unknown, field: string): void {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return;
  throw new QpError("wrong-type", `${field} must be an object, but is ${show(value)}.`, { field });
}

function refuseModel(problem: object): void {
  if (!("toProblem" in problem)) return;
  const message = "This is a Model, not a problem; call model.solve(), or pass model.toProblem().";
  throw new QpError("wrong-type", message, { field: "problem" });
}

/** An object of another kind has no variables either, and must not pass for the empty problem. */
function refuseForeign(problem: object): void {
  const foreign = Object.keys(problem).filter((field) => !KNOWN_FIELDS.has(field));
  const kind = Object.prototype.toString.call(problem).slice("[object ".length, -1);
  if (foreign.length === 0 && kind === "Object") return;
  const fault =
    kind === "Object"
      ? `has no variables, and its fields ${foreign.slice(0, 6).map(show).join(", ")} are unknown`
      : `is of type ${kind}`;
  const message = `The problem ${fault}. A problem is a plain object with fields such as c, A, rowLower, rowUpper, lower and upper.`;
  throw new QpError("wrong-type", message, { field: kind === "Object" ? foreign[0] : "problem" });
}

/** The number of variables that the vectors imply, if there is any vector. */
function countColumns(problem: Problem): number | undefined {
  for (const field of ["c", "lower", "upper"] as const) {
    if (problem[field] == null) continue;
    return requireDimension(
      requireVector(problem[field], field).length,
      `The length of ${field}`,
      field,
    );
  }
  return Array.isArray(problem.names?.columns) ? problem.names.columns.length : undefined;
}

function requireFit(H: ValidHessian | undefined, A: SparseMatrix): void {
  if (hessianSize(H) <= A.cols) return;
  const message = `H covers ${hessianSize(H)} variables, but the problem has ${A.cols}.`;
  throw new QpError("wrong-length", message, { field: "H" });
}

function isZero(H: ValidHessian | undefined): boolean {
  if (H === undefined || "multiply" in H) return hessianSize(H) === 0;
  return ("factor" in H ? H.factor : H).values.length === 0;
}

function readSense(sense: unknown): Sense {
  if (sense === "minimize" || sense === "maximize") return sense;
  const message = `sense must be "minimize" or "maximize", but is ${show(sense)}.`;
  throw new QpError("wrong-type", message, { field: "sense" });
}

function readNames(names: Names, n: number, m: number): Names {
  requireObject(names, "names");
  const requireString = (name: unknown, field: string, index?: number): void => {
    if (typeof name === "string") return;
    const place = index === undefined ? field : `${field}[${index}]`;
    throw new QpError("wrong-type", `${place} must be a string, but is ${show(name)}.`, {
      field,
      index,
    });
  };
  for (const key of Object.keys(names)) {
    const value: unknown = names[key as keyof Names];
    const field = `names.${key}`;
    if (value === undefined) continue;
    if (key === "columns" || key === "rows") {
      const list = requireVector(value, field, key === "columns" ? n : m);
      for (let k = 0; k < list.length; k++) requireString(list[k], field, k);
    } else requireString(value, field);
  }
  return { ...names };
}
