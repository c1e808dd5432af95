// Turns quadratic rows into cones. Write a row as a'x + ½ y'My ≤ b, and let M = F'F on its tail.
// New variables w = Fy make it one of these:
//   a ball,         if a = 0 and b > 0:     ‖w‖ ≤ r, with r fixed at √(2b);
//   a paraboloid,   otherwise:              a'x + κs ≤ b and ‖w‖² ≤ 2sκ, with κ fixed;
//   a cone,         if it has a head:       ‖(w, √(2|b|))‖² ≤ αt², or ≤ 2αuv.
// If the set lies far from the origin, its square is completed first, and w = Fy + g.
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
import { singletonColumns, stacked } from "../blocks.js";
import { completeSquare } from "./complete-square.js";
import { SquareRoot } from "./square-root.js";

/** What became of a quadratic row. */
export interface ConvertedRow {
  kind: "ball" | "paraboloid" | "cone";
  /** With the bound and the linear part that are left once the square is completed. */
  shape: RowShape;
  /** g, if it was. */
  shift: Float64Array | undefined;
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
}

/**
 * Throws `QpError` (`unsupported`) for a row that is not convex, with its name and the reason.
 * If the budget runs out, throws for `interruptionOf`.
 */
export function coneForm(given: ValidProblem, budget?: Budget): ConeForm {
  if (!given.quadraticRows) return { problem: given, converted: [] };
  const form = new ConeFormBuilder(given, budget);
  const converted = rowShapes(given).map((shape, k) => form.convert(k, shape));
  return { problem: form.problem(), converted };
}

const SLIGHTLY_INDEFINITE = `is not convex: its Q has eigenvalues of the wrong sign, though within ${Tolerance.convexity.toExponential()} of its largest. If they come from rounded data, enlarge the diagonal slightly, or give Q as a factor or a sum of squares`;

class ConeFormBuilder {
  private readonly quadraticRows: readonly ValidQuadraticRow[];
  private readonly cones: Cone[];
  private readonly rowLower: Float64Array;
  private readonly rowUpper: Float64Array;
  private readonly conditional: Set<number>;
  /** The bounds of the new variables, and the new rows, which are equations. */
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];
  private readonly equations = new RowBuilder();
  private readonly sides: number[] = [];
  /** A', and what is added to the given rows. */
  private readonly byRows: SparseMatrix;
  private readonly additions = new Map<number, [column: number, value: number][]>();

  constructor(
    private readonly given: ValidProblem,
    private readonly budget?: Budget,
  ) {
    this.quadraticRows = given.quadraticRows ?? [];
    this.cones = [...(given.cones ?? [])];
    this.byRows = transpose(given.A);
    this.rowLower = given.rowLower.slice();
    this.rowUpper = given.rowUpper.slice();
    this.conditional = new Set(given.indicators?.map(({ row }) => row));
  }

  convert(k: number, givenShape: RowShape | string): ConvertedRow | undefined {
    if (typeof givenShape === "string") return this.refuse(k, `is not convex: ${givenShape}`);
    const quadratic = this.quadraticRows[k];
    const { row, columns, Q } = quadratic;
    if (this.rowLower[row] === -Infinity && this.rowUpper[row] === Infinity) return undefined;
    const root = "factor" in Q ? undefined : this.rootOf(k, tailOf(Q, givenShape));
    // Its one bound always holds, now that Q is known to be semidefinite.
    if (givenShape.bound === Infinity) return undefined;
    const F = "factor" in Q ? Q.factor : (root as SquareRoot).factor;
    const { shape, shift } = this.centre(quadratic, givenShape, F);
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
    const tail = this.define(transpose(F), columns, scale, shift);
    if (kind === "cone" && shape.bound < 0)
      tail.push(this.constant(scale * Math.sqrt(-2 * shape.bound)));
    const type = head.length === 1 ? "quadratic" : "rotated";
    const cone = this.cones.push({ type, columns: [...head, ...tail] }) - 1;
    return { kind, shape, shift, cone, rank: F.rows, root };
  }

  problem(): ValidProblem {
    const { given, lower, upper, equations, sides } = this;
    const n = given.n + lower.length;
    const top = new RowBuilder();
    for (let i = 0; i < given.m; i++) {
      top.addColumnOf(this.byRows, i);
      for (const [j, value] of this.additions.get(i) ?? []) top.add(j, value);
      top.endRow();
    }
    return new ValidProblem({
      ...given,
      c: joined(given.c, new Float64Array(lower.length)),
      A: stacked(top.matrix(n), equations.matrix(n)),
      rowLower: joined(this.rowLower, sides),
      rowUpper: joined(this.rowUpper, sides),
      lower: joined(given.lower, lower),
      upper: joined(given.upper, upper),
      quadraticRows: undefined,
      cones: this.cones,
      names: {},
    });
  }

  /** Completes the row's square where that helps, and changes its linear part to suit. */
  private centre(
    { row, columns }: ValidQuadraticRow,
    shape: RowShape,
    F: SparseMatrix,
  ): Pick<ConvertedRow, "shape" | "shift"> {
    const { colStart, rowIndex, values } = this.byRows;
    const { side } = shape;
    const entries = new Map<number, number>();
    for (let p = colStart[row]; p < colStart[row + 1]; p++) entries.set(rowIndex[p], values[p]);
    const a = Float64Array.from(columns, (j) => side * (entries.get(j) ?? 0));
    const completed = completeSquare(F, a, shape.bound);
    if (!completed) return { shape, shift: undefined };
    const { shift, linear, bound } = completed;
    columns.forEach((j, k) => {
      this.addToRow(row, j, -side * a[k]);
      this.addToRow(row, j, side * linear[k]);
      entries.delete(j);
    });
    const hasLinearPart = entries.size > 0 || linear.some((entry) => entry !== 0);
    return { shape: { ...shape, bound, hasLinearPart }, shift };
  }

  private addToRow(row: number, j: number, value: number): void {
    if (!this.additions.get(row)?.push([j, value])) this.additions.set(row, [[j, value]]);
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
    this.addToRow(row, s, side * kappa);
    if (side > 0) this.rowUpper[row] = bound;
    else this.rowLower[row] = -bound;
    return [s, this.constant(kappa)];
  }

  /** New variables equal to scale · Fy + shift. Column r of `byRows` is row r of F. */
  private define(
    byRows: SparseMatrix,
    columns: readonly number[],
    scale: number,
    shift?: Float64Array,
  ): number[] {
    const { colStart, rowIndex, values } = byRows;
    return Array.from({ length: byRows.cols }, (_, r) => {
      const w = this.variable(-Infinity, Infinity);
      for (let p = colStart[r]; p < colStart[r + 1]; p++)
        this.equations.add(columns[rowIndex[p]], scale * values[p]);
      this.equations.add(w, -1);
      this.equations.endRow();
      this.sides.push(shift ? -shift[r] : 0);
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
    // An objective is forgiven these. But a row that is bent, however little, loses points far out.
    if (warning) this.refuse(k, SLIGHTLY_INDEFINITE);
    return new SquareRoot(M, this.budget);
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
