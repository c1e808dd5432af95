// The JSON models of the package javascript-lp-solver. Each variable lists its attributes; a
// constraint bounds the total of one attribute, and the objective is the total of another.
import { QpError, type Problem, type QpErrorCode } from "@qp/core";
import { quote, show } from "@qp/core/internal";
import { Draft } from "../model/draft.js";
import { parseNumber } from "../text/parse-number.js";

type Fields = Record<string, unknown>;

const PRIORITIES = ["required", "strong", "medium", "weak"];
/** A draft wants the line of each thing; no error that it raises here needs one. */
const LINE = 1;

export interface LpSolverProblem {
  /** The model's variables come first, then those by which soft constraints are broken. */
  problem: Problem;
  /** The costs of the soft constraints of each priority, to be optimized in turn after the objective. */
  penalties: Float64Array[];
}

/** The column by which a soft constraint is broken, and its entries. */
interface Relaxation {
  entries: [row: number, value: number][];
  weight: number;
  priority: number;
}

/** Turns a JSON model of javascript-lp-solver into a problem. */
export function readLpSolverModel(given: unknown, infiniteBound: number): LpSolverProblem {
  const model = objectAt(given, "The model");
  if (model.external != null)
    throw fault("external", "names another solver; leave it out.", "unsupported");
  const draft = new Draft(0, infiniteBound);
  if (typeof model.name === "string") draft.names.problem = model.name;
  const objective = readGoal(model, draft);
  const relaxations: Relaxation[] = [];
  const rowsOf = new Map<string, number[]>();
  for (const [name, constraint] of Object.entries(
    objectAt(model.constraints ?? {}, "constraints"),
  )) {
    rowsOf.set(
      name,
      addRows(name, objectAt(constraint, `constraints.${name}`), draft, relaxations),
    );
  }
  addVariables(model, objective, rowsOf, draft);

  const n = draft.c.length;
  const costs = new Map<number, Float64Array>();
  relaxations.forEach(({ entries, weight, priority }, k) => {
    let name = `r${k + 1}`;
    while (draft.columns.find(name) >= 0) name += "_";
    const j = draft.addColumn(name, LINE);
    for (const [i, value] of entries) draft.A.add(i, j, value, LINE);
    const c = costs.get(priority) ?? new Float64Array(n + relaxations.length);
    c[j] = draft.sense === "maximize" ? -weight : weight;
    costs.set(priority, c);
  });
  const penalties = [...costs].sort(([a], [b]) => a - b).map(([, c]) => c);
  return { problem: draft.toProblem(undefined), penalties };
}

/** Sets the sense, and returns the name of what is optimized. */
function readGoal({ optimize, opType }: Fields, draft: Draft): string | undefined {
  let goal = [optimize ?? undefined, opType ?? "min"];
  if (typeof optimize === "object" && optimize !== null) {
    const goals = Object.entries(optimize);
    if (goals.length !== 1)
      throw fault("optimize", `must name one objective, but names ${goals.length}.`, "unsupported");
    [goal] = goals;
  }
  const [name, sense] = goal;
  if (name !== undefined && typeof name !== "string")
    throw fault("optimize", `must be a name, but is ${show(name)}.`);
  if (sense !== "min" && sense !== "max")
    throw fault("opType", `must be "min" or "max", but is ${show(sense)}.`);
  draft.sense = sense === "max" ? "maximize" : "minimize";
  if (name !== undefined) draft.names.objective = name;
  return name;
}

/** One row, or for a soft constraint one for each side. Returns them. */
function addRows(
  name: string,
  constraint: Fields,
  draft: Draft,
  relaxations: Relaxation[],
): number[] {
  const path = `constraints.${name}`;
  const read = (key: string): number | undefined =>
    constraint[key] == null ? undefined : numberAt(constraint[key], `${path}.${key}`);
  const equal = read("equal");
  const [lower, upper] = [equal ?? read("min"), equal ?? read("max")];
  if (
    lower === undefined &&
    upper === undefined &&
    Object.keys(constraint).some((key) => !["min", "max", "equal"].includes(key))
  ) {
    throw fault(path, "has none of min, max and equal.");
  }
  if (draft.asBound(lower ?? 0) === Infinity || draft.asBound(upper ?? 0) === -Infinity) {
    throw fault(path, "has an infinite bound that no value can meet.", "bad-bound");
  }
  const addRow = (rowName: string, from = -Infinity, to = Infinity): number => {
    const i = draft.rows.add(rowName, LINE);
    draft.setRowBounds(i, from, to, LINE);
    return i;
  };
  const named = PRIORITIES.indexOf(constraint.priority as string);
  const [weight, priority] = [read("weight"), named >= 0 ? named : read("priority")];
  if ((weight ?? priority) === undefined || priority === 0) return [addRow(name, lower, upper)];
  if (weight !== undefined && !(weight >= 0 && weight < Infinity))
    throw fault(`${path}.weight`, "must be finite and at least 0.", "out-of-range");

  const entries: Relaxation["entries"] = [];
  if (lower !== undefined) entries.push([addRow(`${name}_min`, lower), 1]);
  if (upper !== undefined) entries.push([addRow(`${name}_max`, undefined, upper), -1]);
  for (const shared of equal === undefined ? entries.map((entry) => [entry]) : [entries]) {
    relaxations.push({ entries: shared, weight: weight || 1, priority: priority ?? 1 });
  }
  return entries.map(([i]) => i);
}

function addVariables(
  model: Fields,
  objective: string | undefined,
  rowsOf: Map<string, number[]>,
  draft: Draft,
): void {
  const [isInteger, isBinary, isFree] = ["ints", "binaries", "unrestricted"].map((key) => {
    const flags = objectAt(model[key] ?? {}, key);
    return (name: string): boolean => Object.hasOwn(flags, name) && Boolean(flags[name]);
  });
  let isAttribute = false;
  for (const [name, attributes] of Object.entries(objectAt(model.variables, "variables"))) {
    const j = draft.addColumn(name, LINE);
    if (isInteger(name) || isBinary(name)) draft.integer.add(j);
    if (isBinary(name)) draft.setBound("upper", j, 1, LINE);
    else if (isFree(name)) draft.setBound("lower", j, -Infinity, LINE);
    for (const [attribute, given] of Object.entries(objectAt(attributes, `variables.${name}`))) {
      if (given == null || (attribute !== objective && !rowsOf.has(attribute))) continue;
      const path = `variables.${name}.${attribute}`;
      const value = numberAt(given, path);
      if (!Number.isFinite(value)) throw fault(path, "must be finite.", "not-finite");
      for (const i of rowsOf.get(attribute) ?? []) draft.A.add(i, j, value, LINE);
      if (attribute === objective) [draft.c[j], isAttribute] = [value, true];
    }
  }
  // What is no attribute of any variable may be a variable itself.
  const j = isAttribute || objective === undefined ? -1 : draft.columns.find(objective);
  if (j >= 0) draft.c[j] = 1;
}

function objectAt(value: unknown, path: string): Fields {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Fields;
  throw fault(path, `must be an object, but is ${show(value)}.`);
}

/** Models that come from forms and spreadsheets often hold their numbers as text. */
function numberAt(value: unknown, path: string): number {
  const text = typeof value === "string" ? value.trim() : "";
  const number = typeof value === "number" ? value : parseNumber(text, 0, text.length);
  if (Number.isNaN(number)) throw fault(path, `must be a number, but is ${show(value)}.`);
  return number;
}

function fault(path: string, cause: string, code: QpErrorCode = "wrong-type"): QpError {
  return new QpError(code, `${path.includes(".") ? quote(path) : path} ${cause}`, { field: path });
}
