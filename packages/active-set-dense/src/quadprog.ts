// `solveQP` as the npm package quadprog has it: minimize ½x'Dx − d'x subject to A'x ≥ b, the first
// `meq` constraints as equalities. Every array counts from 1, and its entry 0 is ignored.
import { QpError, State, type Problem, type Result } from "@qp/core";
import { Budget } from "@qp/core/internal";
import { loadProblem, releaseEngine } from "./solve-dense.js";

type Vector1 = ArrayLike<number>;
type Matrix1 = ArrayLike<Vector1>;

/** The result of `solveQP`. When the arguments do not fit together there is only a `message`. */
export interface QuadprogResult {
  solution: number[];
  /** The size of each constraint's multiplier. */
  Lagrangian: number[];
  /** The objective, at index 1. */
  value: number[];
  /** D⁻¹d, or NaNs when D is singular. */
  unconstrained_solution: number[];
  /** The constraints added, plus one; and the constraints dropped. */
  iterations: number[];
  /** The active constraints in increasing order, then zeros. */
  iact: number[];
  /** Empty on success. */
  message: string;
}

const INCONSISTENT = "constraints are inconsistent, no solution!";
const NOT_DEFINITE = "matrix D in quadratic function is not positive definite!";
const NO_SETTINGS = {};

/** The constraints as bounds and rows, with the number that each has in `Amat`, or 0. */
interface Constraints {
  parts: Record<"lower" | "upper" | "rowLower" | "rowUpper", number[]> & { A: number[][] };
  source: Record<"lower" | "upper" | "row", number[]>;
}

/**
 * Minimizes ½x'·Dmat·x − dvec'x subject to Amat'x ≥ bvec. Only the upper triangle of Dmat is read;
 * with `factorized[1]` set it is R⁻¹, where D = R'R. Unlike the original this takes a singular D and
 * dependent constraints, leaves its arguments alone, and throws `QpError` at an entry that is not a number.
 */
export function solveQP(
  Dmat: Matrix1,
  dvec: Vector1,
  Amat: Matrix1,
  bvec?: Vector1,
  meq = 0,
  factorized: Vector1 = [],
): QuadprogResult {
  const n = requireArray(Dmat, "Dmat").length - 1;
  const q = requireArray(requireArray(Amat, "Amat")[1], "Amat[1]").length - 1;
  const misfit = findMisfit(Dmat, dvec, Amat, bvec, meq);
  if (misfit) return { message: misfit } as QuadprogResult;

  const upper = tabulate(n, (i) => readRow(Dmat[i + 1], `Dmat`, i + 1, i + 1, n));
  const { parts, source } = splitConstraints(
    Amat,
    bvec ? readRow(bvec, "bvec", 0, 1, q) : tabulate(q, () => 0),
    meq,
  );
  const problem: Problem = {
    H: factorized[1] ? { factor: invertUpper(upper) } : mirror(upper),
    c: readRow(dvec, "dvec", 0, 1, n).map((d) => -d),
    ...parts,
  };
  const loaded = loadProblem(problem, NO_SETTINGS);
  const { engine } = loaded;
  const unconstrained = engine.unconstrainedMinimizer() ?? tabulate(n, () => NaN);
  const result =
    engine.convexity === "indefinite" ? undefined : loaded.solve(new Budget(NO_SETTINGS));
  const drops = result ? engine.progress.releases : 0;
  releaseEngine(engine);

  const solved = result?.status === "optimal";
  const multipliers = solved ? activeMultipliers(result, source) : [];
  const active = multipliers.flatMap((_, k) => [k]);
  return {
    solution: fromOne(n, (j) => result?.x[j] ?? 0),
    Lagrangian: fromOne(q, (k) => multipliers[k + 1] ?? 0),
    value: fromOne(1, () => (solved ? result.objective : NaN)),
    unconstrained_solution: fromOne(n, (j) => unconstrained[j]),
    iterations: fromOne(2, (k) => (k === 0 ? active.length + drops + 1 : drops)),
    iact: fromOne(q, (k) => active[k] ?? 0),
    message: solved ? "" : failure(result),
  };
}

/** For `import qp from "quadprog"`. */
const quadprog = { solveQP };
export default quadprog;

function failure(result: Result | undefined): string {
  if (result === undefined || result.status === "unbounded") return NOT_DEFINITE;
  return result.status === "infeasible" ? INCONSISTENT : result.message;
}

function findMisfit(
  Dmat: Matrix1,
  dvec: Vector1,
  Amat: Matrix1,
  bvec: Vector1 | undefined,
  meq: number,
): string | undefined {
  if (!(meq >= 0 && meq < Amat[1].length)) return "Value of meq is invalid!";
  if (bvec && bvec.length !== Amat[1].length) return "Amat and bvec are incompatible!";
  if (Amat.length !== Dmat.length) return "Amat and dvec are incompatible!";
  if (requireArray(dvec, "dvec").length !== Dmat.length) return "Dmat and dvec are incompatible!";
  return requireArray(Dmat[1], "Dmat[1]").length === Dmat.length
    ? undefined
    : "Dmat is not symmetric!";
}

function tabulate<T>(length: number, entry: (k: number) => T): T[] {
  const list: T[] = [];
  for (let k = 0; k < length; k++) list.push(entry(k));
  return list;
}

function fromOne(length: number, entry: (k: number) => number): number[] {
  const list: number[] = [];
  for (let k = 0; k < length; k++) list[k + 1] = entry(k);
  return list;
}

function requireArray<T>(given: ArrayLike<T>, place: string): ArrayLike<T> {
  if (typeof given === "object" && given !== null) return given;
  throw new QpError("wrong-type", `${place} must be an array that counts from 1.`, {
    field: place.split("[")[0],
  });
}

/** Entries `first` to `last` of a vector, or of row i > 0 of a matrix, counted from 0 with zeros before them. */
function readRow(
  given: Vector1 | undefined,
  field: string,
  i: number,
  first: number,
  last: number,
): number[] {
  const row: number[] = [];
  for (let j = 1; j <= last; j++) {
    const value = j < first ? 0 : given?.[j];
    if (typeof value !== "number" || !Number.isFinite(value)) {
      const message = `${field}${i > 0 ? `[${i}]` : ""}[${j}] is ${String(value)}, but must be a finite number.`;
      throw new QpError(typeof value === "number" ? "not-finite" : "wrong-type", message, {
        field,
        index: i || j,
      });
    }
    row.push(value);
  }
  return row;
}

function mirror(upper: number[][]): number[][] {
  for (let i = 0; i < upper.length; i++) for (let j = 0; j < i; j++) upper[i][j] = upper[j][i];
  return upper;
}

function invertUpper(J: number[][]): number[][] {
  const R = J.map((row) => row.map(() => 0));
  for (let i = 0; i < J.length; i++) {
    if (J[i][i] === 0) {
      const message = `Dmat[${i + 1}][${i + 1}] is 0, so Dmat is not the inverse of a Cholesky factor.`;
      throw new QpError("out-of-range", message, { field: "Dmat", index: i + 1 });
    }
  }
  for (let i = 0; i < J.length; i++) {
    for (let j = i; j < J.length; j++) {
      let sum = i === j ? 1 : 0;
      for (let k = i; k < j; k++) sum -= R[i][k] * J[k][j];
      R[i][j] = sum / J[j][j];
    }
  }
  return R;
}

/** The first inequality of the form ±xⱼ ≥ b on each side of a variable becomes its bound. */
function splitConstraints(Amat: Matrix1, b: number[], meq: number): Constraints {
  const byVariable = tabulate(Amat.length - 1, (j) =>
    readRow(Amat[j + 1], "Amat", j + 1, 1, b.length),
  );
  const each = (value: number): number[] => byVariable.map(() => value);
  const parts: Constraints["parts"] = {
    A: [],
    lower: each(-Infinity),
    upper: each(Infinity),
    rowLower: [],
    rowUpper: [],
  };
  const source: Constraints["source"] = { lower: each(0), upper: each(0), row: [] };
  for (let k = 0; k < b.length; k++) {
    const normal = tabulate(byVariable.length, (j) => byVariable[j][k]);
    const j = k < meq ? -1 : unitIndex(normal);
    const side = j >= 0 && normal[j] > 0 ? "lower" : "upper";
    const bound = side === "lower" ? b[k] : -b[k];
    if (j >= 0 && source[side][j] === 0 && parts.lower[j] < bound && bound < parts.upper[j]) {
      parts[side][j] = bound;
      source[side][j] = k + 1;
    } else {
      parts.A.push(normal);
      parts.rowLower.push(b[k]);
      parts.rowUpper.push(k < meq ? b[k] : Infinity);
      source.row.push(k + 1);
    }
  }
  return { parts, source };
}

/** j if the normal is ±eⱼ, else −1. */
function unitIndex(normal: number[]): number {
  let found = -1;
  for (let j = 0; j < normal.length; j++) {
    if (normal[j] === 0) continue;
    if (found >= 0 || Math.abs(normal[j]) !== 1) return -1;
    found = j;
  }
  return found;
}

/** By the numbers of the constraints, with holes for the inactive ones. */
function activeMultipliers(result: Result, source: Constraints["source"]): number[] {
  const multipliers: number[] = [];
  result.columnState.forEach((state, j) => {
    if (state === State.AtLower) multipliers[source.lower[j]] = Math.abs(result.columnDual[j]);
    if (state === State.AtUpper) multipliers[source.upper[j]] = Math.abs(result.columnDual[j]);
  });
  result.rowState.forEach((state, i) => {
    if (state !== State.Inactive) multipliers[source.row[i]] = Math.abs(result.rowDual[i]);
  });
  return multipliers;
}
