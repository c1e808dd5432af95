// A model while it is being read: what the readers of MPS, LP and CBF fill in.
import type { Cone, Indicator, Names, Problem, Sense, SparseMatrix } from "@qp/core";
import { QpError } from "@qp/core";
import { quote, validate } from "@qp/core/internal";
import { faultAt, Warnings } from "../diagnostics.js";
import { Limit } from "../limits.js";
import { Entries, overflowAt, type OnRepeat } from "./entries.js";
import { NameTable } from "./name-table.js";
import { QuadraticTerms } from "./quadratic-terms.js";

/** The line of a bound that the file never gave. */
export const NOT_GIVEN = 0;

/** Few files spend fewer characters on an entry of A. */
const CHARACTERS_PER_ENTRY = 20;

/** One side of the columns' bounds, with the line on which each was last given. */
interface Side {
  value: number[];
  line: number[];
}

export interface DraftSet {
  type: 1 | 2;
  columns: number[];
  weights: number[];
}

export interface DraftCone extends Cone {
  columns: number[];
}

export class Draft {
  readonly warnings = new Warnings();
  readonly names: Names = {};
  sense: Sense = "minimize";
  offset = 0;

  readonly columns = new NameTable("column");
  readonly c: number[] = [];
  readonly lower: Side = { value: [], line: [] };
  readonly upper: Side = { value: [], line: [] };
  readonly integer = new Set<number>();
  readonly semicontinuous = new Set<number>();
  readonly sos: DraftSet[] = [];
  readonly indicators: Indicator[] = [];
  readonly cones: DraftCone[] = [];
  private readonly lineOf: Record<string, number[] | undefined> = {
    sos: [],
    indicators: [],
    cones: [],
  };

  readonly rows = new NameTable("row");
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  readonly A: Entries;
  readonly quadraticTerms = new QuadraticTerms();

  constructor(
    fileLength: number,
    private readonly infiniteBound: number,
  ) {
    this.A = new Entries(fileLength / CHARACTERS_PER_ENTRY);
  }

  /** A new column, with no cost and the bounds [0, ∞). */
  addColumn(name: string, line: number): number {
    this.c.push(0);
    this.lower.value.push(0);
    this.lower.line.push(NOT_GIVEN);
    this.upper.value.push(Infinity);
    this.upper.line.push(NOT_GIVEN);
    return this.columns.add(name, line);
  }

  addCost(j: number, value: number, line: number): void {
    this.c[j] += value;
    if (!Number.isFinite(this.c[j])) throw overflowAt(line);
  }

  /** A number as a bound or a right side: infinite if it is large enough. */
  asBound(value: number): number {
    return Math.abs(value) < this.infiniteBound ? value : value * Infinity;
  }

  /** Checks a number that multiplies something, and so cannot be infinite. */
  asCoefficient(value: number, line: number): number {
    if (Math.abs(value) < this.infiniteBound) return value;
    if (!Number.isFinite(value)) throw faultAt(line, "a coefficient is infinite.", "not-finite");
    const message = `the coefficient ${value} would be infinite as a bound; it was kept as written.`;
    this.warnings.add("huge coefficients", line, message);
    return value;
  }

  setBound(side: "lower" | "upper", j: number, value: number, line: number): void {
    const bound = this.asBound(value);
    if (bound === (side === "lower" ? Infinity : -Infinity)) {
      throw unreachableBound(`column ${quote(this.columns.names[j])}`, line);
    }
    this[side].value[j] = bound;
    this[side].line[j] = line;
  }

  setRowBounds(i: number, lower: number, upper: number, line: number): void {
    this.rowLower[i] = this.asBound(lower);
    this.rowUpper[i] = this.asBound(upper);
    if (this.rowLower[i] < Infinity && this.rowUpper[i] > -Infinity) return;
    throw unreachableBound(`row ${quote(this.rows.names[i])}`, line);
  }

  addSet(set: DraftSet, line: number): void {
    this.sos.push(set);
    this.lineOf.sos?.push(line);
  }

  addIndicator(indicator: Indicator, line: number): void {
    this.indicators.push(indicator);
    this.lineOf.indicators?.push(line);
  }

  addCone(cone: DraftCone, line: number): void {
    if (this.cones.push(cone) > Limit.nonlinear) {
      throw faultAt(line, `there are more than ${Limit.nonlinear} cones.`, "too-large");
    }
    this.lineOf.cones?.push(line);
  }

  toProblem(
    H: SparseMatrix | undefined,
    onRepeat?: OnRepeat,
    quadraticRows = this.quadraticTerms.toRows(),
  ): Problem {
    const problem = {
      sense: this.sense,
      c: new Float64Array(this.c),
      offset: this.offset,
      ...(H !== undefined && H.values.length > 0 && { H }),
      A: this.A.toMatrix(this.rowLower.length, this.c.length, onRepeat),
      rowLower: new Float64Array(this.rowLower),
      rowUpper: new Float64Array(this.rowUpper),
      lower: new Float64Array(this.lower.value),
      upper: new Float64Array(this.upper.value),
      ...(this.integer.size > 0 && { integer: [...this.integer] }),
      ...(this.semicontinuous.size > 0 && { semicontinuous: [...this.semicontinuous] }),
      ...(this.sos.length > 0 && { sos: this.sos }),
      ...(this.indicators.length > 0 && { indicators: this.indicators }),
      ...(quadraticRows.length > 0 && { quadraticRows }),
      ...(this.cones.length > 0 && { cones: this.cones }),
      names: Object.assign({}, this.names, { columns: this.columns.names, rows: this.rows.names }),
    };
    if (this.sos.length + this.indicators.length + this.cones.length > 0) this.checkItems(problem);
    return problem;
  }

  /** Gives a fault in a set, an indicator or a cone its line. */
  private checkItems(problem: Problem): void {
    try {
      validate({ ...problem, H: undefined }, { infiniteBound: Infinity });
    } catch (error) {
      if (!(error instanceof QpError)) throw error;
      const line = this.lineOf[error.field ?? ""]?.[error.index ?? 0];
      throw line === undefined ? error : faultAt(line, error.message, error.code);
    }
  }
}

function unreachableBound(owner: string, line: number): Error {
  return faultAt(line, `the ${owner} has an infinite bound that no value can meet.`, "bad-bound");
}
