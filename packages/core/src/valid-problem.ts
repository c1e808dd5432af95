// A problem in the one form that the solvers read: checked, complete, in typed arrays of its own.
import type {
  Cone,
  HessianOperator,
  Indicator,
  Names,
  Problem,
  QuadraticRow,
  Sense,
  SpecialOrderedSet,
} from "./problem.js";
import type { SparseMatrix } from "./sparse-matrix.js";

/** Both triangles of a leading block of H; or F, where H = F'F; or the caller's operator. */
export type ValidHessian = SparseMatrix | { factor: SparseMatrix } | HessianOperator;

/** A set with its columns in the order of their weights. */
export interface ValidSet extends SpecialOrderedSet {
  weights: readonly number[];
}

/** A quadratic row with both triangles of Q, or with F, where Q = F'F. Neither is zero. */
export interface ValidQuadraticRow extends QuadraticRow {
  Q: SparseMatrix | { factor: SparseMatrix };
}

type Parts = Omit<ValidProblem, "n" | "m" | "sign">;

/**
 * What `validate` returns. It is itself a `Problem`, which solvers take without checking it again.
 * Matrices hold no zeros and no repeats, with the rows of each column in increasing order.
 * Absent bounds are ±∞. The arrays may be shared, so nobody writes to them.
 */
export class ValidProblem implements Problem {
  readonly sense: Sense;
  readonly c: Float64Array;
  readonly offset: number;
  /** Undefined when the objective is linear. */
  readonly H: ValidHessian | undefined;
  readonly A: SparseMatrix;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** In the order given, each once. */
  readonly integer: readonly number[];
  /** Each of these five is absent rather than empty. */
  declare readonly semicontinuous?: readonly number[];
  declare readonly sos?: readonly ValidSet[];
  declare readonly indicators?: readonly Indicator[];
  declare readonly quadraticRows?: readonly ValidQuadraticRow[];
  declare readonly cones?: readonly Cone[];
  readonly names: Names;

  /** Takes parts already known to be valid, as in `new ValidProblem({ ...valid, lower })`. */
  constructor(parts: Parts) {
    this.sense = parts.sense;
    this.c = parts.c;
    this.offset = parts.offset;
    this.H = parts.H;
    this.A = parts.A;
    this.rowLower = parts.rowLower;
    this.rowUpper = parts.rowUpper;
    this.lower = parts.lower;
    this.upper = parts.upper;
    this.integer = parts.integer;
    this.names = parts.names;
    if (parts.semicontinuous?.length) this.semicontinuous = parts.semicontinuous;
    if (parts.sos?.length) this.sos = parts.sos;
    if (parts.indicators?.length) this.indicators = parts.indicators;
    if (parts.quadraticRows?.length) this.quadraticRows = parts.quadraticRows;
    if (parts.cones?.length) this.cones = parts.cones;
  }

  /** The number of variables. */
  get n(): number {
    return this.A.cols;
  }

  /** The number of rows. */
  get m(): number {
    return this.A.rows;
  }

  /** The factor that turns the objective into one to minimize. */
  get sign(): 1 | -1 {
    return this.sense === "maximize" ? -1 : 1;
  }
}

/** How a message refers to variable k, or for k ≥ n to row k − n: by name, else by index. */
export function constraintLabel(
  { n, names }: Pick<ValidProblem, "n" | "names">,
  k: number,
): string {
  const name = k < n ? names.columns?.[k] : names.rows?.[k - n];
  const index = k < n ? k : k - n;
  return `${k < n ? "variable" : "row"} ${name === undefined ? index : JSON.stringify(name)}`;
}

/** How a message refers to a cone: by its index and its first member. */
export function coneLabel(problem: Pick<ValidProblem, "n" | "names" | "cones">, k: number): string {
  const { cones = [] } = problem;
  return `cone ${k} (on ${constraintLabel(problem, cones[k].columns[0])})`;
}

/** A message that names the first variable or row whose bounds cross, if there is one. */
export function crossedBounds(problem: ValidProblem): string | undefined {
  const { n, m, lower, upper, rowLower, rowUpper } = problem;
  for (let k = 0; k < n + m; k++) {
    const low = k < n ? lower[k] : rowLower[k - n];
    const high = k < n ? upper[k] : rowUpper[k - n];
    if (low > high) {
      const label = constraintLabel(problem, k);
      return `The lower bound ${low} of ${label} exceeds its upper bound ${high}; correct one of them.`;
    }
  }
  return undefined;
}
