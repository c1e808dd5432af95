// What comes back from another machine is not trusted. A result is rebuilt from the fields that a
// result has, each of the right type and length, and is then verified on the sender's own problem.
import { verify, type Result, type SolveSettings } from "@qp/core";
import { STATUS_MESSAGES, Tolerance, validate, type ValidProblem } from "@qp/core/internal";
import { readItem, type Solved } from "./solve-group.js";

type Fields = Record<string, unknown>;
type Test = (value: unknown, problem: ValidProblem) => boolean;

const isNumber: Test = (value) => typeof value === "number";
const isBoolean: Test = (value) => typeof value === "boolean";
const isString = (value: unknown): boolean => typeof value === "string";
const optional =
  (test: Test): Test =>
  (value, problem) =>
    value === undefined || test(value, problem);
const isVector =
  (Type: typeof Float64Array | typeof Int8Array, length: "n" | "m"): Test =>
  (value, problem) =>
    value instanceof Type && value.length === problem[length];

/** `verify` checks their lengths. */
const areVectors: Test = (value) =>
  Array.isArray(value) && value.every((v) => v instanceof Float64Array);

const isCertificate: Test = (value, problem) => {
  const { type, rowMultiplier, direction } = (value ?? {}) as Fields;
  if (type === "farkas") return isVector(Float64Array, "m")(rowMultiplier, problem);
  return type === "ray" && isVector(Float64Array, "n")(direction, problem);
};

const RESULT_FIELDS: Record<keyof Result, Test> = {
  status: (value) => isString(value) && Object.hasOwn(STATUS_MESSAGES, value as string),
  message: isString,
  feasible: isBoolean,
  objective: isNumber,
  infeasibility: isNumber,
  violations: isNumber,
  x: isVector(Float64Array, "n"),
  rowActivity: isVector(Float64Array, "m"),
  columnDual: isVector(Float64Array, "n"),
  rowDual: isVector(Float64Array, "m"),
  coneDual: optional(areVectors),
  quadraticDual: optional(areVectors),
  columnState: isVector(Int8Array, "n"),
  rowState: isVector(Int8Array, "m"),
  unique: isBoolean,
  iterations: isNumber,
  seconds: isNumber,
  method: (value) => value === "dense" || value === "sparse" || value === "interior",
  warnings: (value) => Array.isArray(value) && value.every(isString),
  certificate: optional(isCertificate),
  hessianProducts: optional(isNumber),
  superbasics: optional(isNumber),
  nodes: optional(isNumber),
  bound: optional(isNumber),
  gap: optional(isNumber),
};

/** The result that a worker claims for `item`. Throws if it is malformed or does not hold. */
export function checkedResult(claimed: unknown, item: Uint8Array, settings: SolveSettings): Solved {
  const { problem, names } = readItem(item, settings);
  const valid = validate(problem, settings);
  const fields: Fields = {};
  for (const [field, test] of Object.entries(RESULT_FIELDS)) {
    const value = (claimed as Fields | undefined)?.[field];
    if (!test(value, valid)) throw new Error(`The worker's result has a malformed ${field}.`);
    if (value !== undefined) fields[field] = value;
  }
  const result = fields as unknown as Result;
  // As the solvers do, this holds a claim to the standard tolerances or to looser ones.
  const { faults } = verify(valid, result, {
    feasibilityTolerance: Math.max(Tolerance.feasibility, settings.feasibilityTolerance ?? 0),
    optimalityTolerance: Math.max(Tolerance.optimality, settings.optimalityTolerance ?? 0),
  });
  if (!result.feasible && !Number.isNaN(result.objective))
    faults.push("It gives an objective for a point that it calls infeasible.");
  if (faults.length > 0) throw new Error(`The worker's result does not hold. ${faults.join(" ")}`);
  return names ? { result, names } : { result };
}
