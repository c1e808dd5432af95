// Turns quadratic rows into cones. Write a row as a'x + ½ y'My ≤ b, and let M = F'F on its tail.
// New variables w = Fy make it one of these:
//   a ball,         if a = 0 and b > 0:     ‖w‖ ≤ r, with r fixed at √(2b);
//   a paraboloid,   otherwise:              a'x + κs ≤ b and ‖w‖² ≤ 2sκ, with κ fixed;
//   a cone,         if it has a head:       ‖(w, √(2|b|))‖² ≤ αt², or ≤ 2αuv.
import { QpError, type Cone, type SparseMatrix } from "@qp/core";
import {
  joined,
  constraintLabel,
  interrupt,
  nearestPowerOfTwo,
  RowBuilder,
  rowShapes,
  Tolerance,
  transpose,
  ValidProblem,
  type Budget,
  type RowShape,
  type ValidQuadraticRow,
} from "@qp/core/internal";
import { testConvexity } from "@qp/sparse-ldl/internal";
import { sideBySide, singletonColumns, stacked } from "../blocks.js";
import { SquareRoot } from "./square-root.js";

/** What became of a quadratic row. */
export interface ConvertedRow {
  kind: "ball" | "paraboloid" | "cone";
  shape: RowShape;
  /** The index of its cone, whose tail starts with w. */
  cone: number;
  /** The length of w. */
  rank: number;
  /** Absent if the caller gave F. */
  root: SquareRoot | undefined;
}

/** A problem with cones in place of quadratic rows. */
export interface ConeForm {
  /** The given variables, rows and cones come first, in their places. */
  problem: ValidProblem;
  /** For each quadratic row; undefined for one that limits nothing. */
  converted: (ConvertedRow | undefined)[];
  warnings: string[];
}

/**
 * Throws `QpError` (`unsupported`) for a row that is not convex, with its name and the reason.
 * If the budget runs out, throws for `interruptionOf`.
 */
export function coneForm(given: ValidProblem, budget?: Budget): ConeForm {
  if (!given.quadraticRows) return { problem: given, converted: [], warnings: [] };
  const form = new ConeFormBuilder(given, budget);
  const converted = rowShapes(given).map((shape, k) => form.convert(k, shape));
  return { problem: form.problem(), converted, warnings: form.warnings };
}

class ConeFormBuilder {
  readonly warnings: string[] = [];
  private readonly quadraticRows: readonly ValidQuadraticRow[];
  private readonly cones: Cone[];
  private readonly rowLower: Float64Array;
  private readonly rowUpper: Float64Array;
  private readonly conditional: Set<number>;
  /** The bounds of the new variables, and the new rows, which are equations with a side of 0. */
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];
  private readonly equations = new RowBuilder();
  /** The one entry, if any, of each new variable in the given rows. */
  private readonly entries: { row: number; column: number; value: number }[] = [];

  constructor(
    private readonly given: ValidProblem,
    private readonly budget?: Budget,
  ) {
    this.quadraticRows = given.quadraticRows ?? [];
    this.cones = [...(given.cones ?? [])];
    this.rowLower = given.rowLower.slice();
    this.rowUpper = given.rowUpper.slice();
    this.conditional = new Set(given.indicators?.map(({ row }) => row));
  }

  convert(k: number, shape: RowShape | string): ConvertedRow | undefined {
    if (typeof shape === "string") return this.refuse(k, `is not convex: ${shape}`);
    const quadratic = this.quadraticRows[k];
    const { row, columns, Q } = quadratic;
    if (this.rowLower[row] === -Infinity && this.rowUpper[row] === Infinity) return undefined;
    const root = "factor" in Q ? undefined : this.rootOf(k, tailOf(Q, shape));
    // Its one bound always holds, now that Q is known to be semidefinite.
    if (shape.bound === Infinity) return undefined;
    const F = "factor" in Q ? Q.factor : (root as SquareRoot).factor;
    const isConditional = this.conditional.has(row);
    const isBall = !shape.hasLinearPart && shape.bound > 0 && !isConditional;
    const kind = shape.head.length > 0 ? "cone" : isBall ? "ball" : "paraboloid";
    if (kind === "cone" && isConditional) {
      this.refuse(
        k,
        "is a cone, which an indicator cannot switch off; give its head a variable of its own, and switch a linear row on that",
      );
    }

    [this.rowLower[row], this.rowUpper[row]] = [-Infinity, Infinity];
    const head = this.headOf(kind, quadratic, shape);
    const scale = kind === "cone" ? 1 / Math.sqrt(shape.alpha) : 1;
    const tail = this.define(transpose(F), columns, scale);
    if (kind === "cone" && shape.bound < 0)
      tail.push(this.constant(scale * Math.sqrt(-2 * shape.bound)));
    const type = head.length === 1 ? "quadratic" : "rotated";
    const cone = this.cones.push({ type, columns: [...head, ...tail] }) - 1;
    return { kind, shape, cone, rank: F.rows, root };
  }

  problem(): ValidProblem {
    const { given, lower, upper, equations, entries } = this;
    const places = lower.map(() => 0);
    const values = lower.map(() => 0);
    for (const { row, column, value } of entries)
      [places[column - given.n], values[column - given.n]] = [row, value];
    const zeros = new Float64Array(equations.rows);
    const top = sideBySide(given.A, singletonColumns(given.m, places, values));
    return new ValidProblem({
      ...given,
      c: joined(given.c, new Float64Array(lower.length)),
      A: withoutZeros(stacked(top, equations.matrix(top.cols))),
      rowLower: joined(this.rowLower, zeros),
      rowUpper: joined(this.rowUpper, zeros),
      lower: joined(given.lower, lower),
      upper: joined(given.upper, upper),
      quadraticRows: undefined,
      cones: this.cones,
      names: {},
    });
  }

  private headOf(
    kind: ConvertedRow["kind"],
    { row, columns }: ValidQuadraticRow,
    shape: RowShape,
  ): number[] {
    const { side, bound, head, signs } = shape;
    if (kind === "ball") return [this.constant(Math.sqrt(2 * bound))];
    if (kind === "cone") {
      const negated = (j: number): number => this.define(singletonColumns(1, [0], [1]), [j], -1)[0];
      return head.map((k, at) => (signs[at] > 0 ? columns[k] : negated(columns[k])));
    }
    // The cone is best conditioned where s = κ, and b is the only hint of the size of κs.
    const kappa = bound > 0 ? nearestPowerOfTwo(Math.sqrt(bound)) : 1;
    const s = this.variable(0, Infinity);
    this.entries.push({ row, column: s, value: side * kappa });
    if (side > 0) this.rowUpper[row] = bound;
    else this.rowLower[row] = -bound;
    return [s, this.constant(kappa)];
  }

  /** New variables equal to scale · Fy. Column r of `byRows` is row r of F. */
  private define(byRows: SparseMatrix, columns: readonly number[], scale: number): number[] {
    const { colStart, rowIndex, values } = byRows;
    return Array.from({ length: byRows.cols }, (_, r) => {
      const w = this.variable(-Infinity, Infinity);
      for (let p = colStart[r]; p < colStart[r + 1]; p++)
        this.equations.add(columns[rowIndex[p]], scale * values[p]);
      this.equations.add(w, -1);
      this.equations.endRow();
      return w;
    });
  }

  private variable(lower: number, upper: number): number {
    this.lower.push(lower);
    return this.given.n + this.upper.push(upper) - 1;
  }

  private constant(value: number): number {
    return this.variable(value, value);
  }

  private rootOf(k: number, M: SparseMatrix): SquareRoot {
    const { convex, warning, interruption } = testConvexity(
      { H: M, n: M.cols, sign: 1 },
      this.budget,
    );
    if (interruption) interrupt(interruption);
    if (!convex)
      this.refuse(k, "is not convex: its Q has an eigenvalue of the wrong sign for its bound");
    if (warning) {
      this.warnings.push(
        `The Q of ${this.label(k)} has small eigenvalues of the wrong sign; it was taken as convex, with rounding in its data.`,
      );
    }
    return new SquareRoot(M, warning ? Tolerance.convexity : 0, this.budget);
  }

  private label(k: number): string {
    return constraintLabel(this.given, this.given.n + this.quadraticRows[k].row);
  }

  private refuse(index: number, fault: string): never {
    const message = `The quadratic ${this.label(index)} ${fault}.`;
    throw new QpError("unsupported", message, { field: "quadraticRows", index });
  }
}

/** M = side · Q, less the entries of the head. */
function tailOf(Q: SparseMatrix, { side, head }: RowShape): SparseMatrix {
  const values = Q.values.map((value, p) => (head.includes(Q.rowIndex[p]) ? 0 : side * value));
  return withoutZeros({ ...Q, values });
}

function withoutZeros(M: SparseMatrix): SparseMatrix {
  if (!M.values.includes(0)) return M;
  const colStart = new Int32Array(M.cols + 1);
  for (let j = 0; j < M.cols; j++) {
    colStart[j + 1] = colStart[j];
    for (let p = M.colStart[j]; p < M.colStart[j + 1]; p++)
      if (M.values[p] !== 0) colStart[j + 1]++;
  }
  const isKept = (_: number, p: number): boolean => M.values[p] !== 0;
  return { ...M, colStart, rowIndex: M.rowIndex.filter(isKept), values: M.values.filter(isKept) };
}
