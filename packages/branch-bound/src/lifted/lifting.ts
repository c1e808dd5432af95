// Gives terms of the objective columns of their own, wᵢⱼ = xᵢxⱼ, in which they are linear. H falls into
// blocks that share no variable. A convex block is left as it is. One that a slight rise of its diagonal
// makes convex is left with that rise, and only the squares that undo it are lifted. Any other is lifted whole.
//
// For two binaries that are in no row, the column is d = |yᵢ − yⱼ| instead, where y is x less its lower bound.
// An odd-cycle cut is then in the d alone, and a maximum cut needs no rows but those cuts.
import type { SparseMatrix } from "@qp/core";
import { DisjointSets, Tolerance, ValidProblem } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import { testConvexity } from "@qp/sparse-ldl/internal";
import { RowList } from "../row-list.js";

/** The fractions by which the diagonal of a nearly convex block may rise. */
const RISES = [1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4];

/** The term weight · xᵢxⱼ with i ≤ j, and the column that stands for xᵢxⱼ. */
export interface Product {
  i: number;
  j: number;
  weight: number;
  column: number;
  /** The column is d, and not the product itself. */
  isDifference: boolean;
}

/** What collects an affine function of the columns. */
export interface AffineSum {
  addLinear(j: number, a: number): void;
  addConstant(a: number): void;
}

/** The variables of each block of H, in rising order. */
export function blocksOf({ cols, colStart, rowIndex }: SparseMatrix): number[][] {
  const sets = new DisjointSets(cols);
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++) sets.join(j, rowIndex[p]);
  }
  const curved = Array.from({ length: cols }, (_, j) => j).filter(
    (j) => colStart[j] < colStart[j + 1],
  );
  return sets.group(curved, (j) => j);
}

/** The variables of the blocks that are not convex. */
export function nonconvexVariables(problem: ValidProblem, H: SparseMatrix): number[] {
  return blocksOf(H).flatMap((block) => (isConvex(problem, H, block) ? [] : block));
}

/** Whether a block is convex once its diagonal has risen by this fraction. */
function isConvex(problem: ValidProblem, H: SparseMatrix, block: number[], rise = 0): boolean {
  if (block.length === 1) return H.values[H.colStart[block[0]]] >= 0;
  const place = new Map(block.map((j, k) => [j, k]));
  const part = columnsOf(H, block, block.length, (i) => place.get(i) as number);
  raiseDiagonal(part, () => rise);
  const { convex, warning } = testConvexity(new ValidProblem({ ...problem, H: part }));
  return convex && warning === undefined;
}

/** For each variable of a nearly convex block among `variables`, the least of RISES that makes the block convex. */
function slightRises(
  problem: ValidProblem,
  H: SparseMatrix,
  variables: readonly number[],
): Float64Array {
  const rises = new Float64Array(problem.n);
  const lifted = new Set(variables);
  for (const block of blocksOf(H)) {
    if (block.length === 1 || !lifted.has(block[0])) continue;
    const suffices = (rise: number): boolean => isConvex(problem, H, block, rise);
    if (!suffices(RISES[RISES.length - 1])) continue;
    const rise = RISES.find(suffices) as number;
    for (const j of block) rises[j] = rise;
  }
  return rises;
}

function raiseDiagonal(
  { cols, colStart, rowIndex, values }: SparseMatrix,
  rise: (j: number) => number,
): void {
  for (let j = 0; j < cols; j++) {
    for (let p = colStart[j]; p < colStart[j + 1]; p++)
      if (rowIndex[p] === j) values[p] += rise(j) * values[p];
  }
}

/** These columns of H, with their rows renumbered. NONE stands for an empty column. */
function columnsOf(
  { colStart, rowIndex, values }: SparseMatrix,
  columns: number[],
  rows: number,
  renumber: (i: number) => number,
): SparseMatrix {
  const list = new RowList(rows);
  for (const j of columns) {
    const end = j === NONE ? 0 : colStart[j + 1];
    for (let p = colStart[j] ?? 0; p < end; p++) list.put(renumber(rowIndex[p]), values[p]);
    list.endRow();
  }
  return list.block().transposed;
}

export class Lifting {
  readonly products: Product[] = [];
  /** For each variable, its products by their other factor. */
  readonly partners: Map<number, Product>[];
  /** Marks the integers with two values. The square of one is linear, and needs no column. */
  readonly isBinary: Uint8Array;
  /** The continuous problem in x and w, with nothing yet but bounds to tie w to x. */
  readonly problem: ValidProblem;
  private readonly costless: Uint8Array;

  /** `variables` are whole blocks of H, and have finite bounds. */
  constructor(
    readonly given: ValidProblem,
    H: SparseMatrix,
    readonly variables: readonly number[],
    keepsNearlyConvex = false,
  ) {
    const rises = slightRises(given, H, keepsNearlyConvex ? variables : []);
    const { n, lower, upper, integer } = given;
    this.partners = Array.from({ length: n }, () => new Map<number, Product>());
    this.isBinary = new Uint8Array(n);
    for (const j of integer) this.isBinary[j] = Number(upper[j] - lower[j] <= 1);
    const c = Array.from(given.c);
    let { offset } = given;
    const objective: AffineSum = {
      addLinear: (j, a) => void (c[j] += a),
      addConstant: (a) => void (offset += a),
    };
    const isLoose = (j: number): boolean =>
      this.isBinary[j] === 1 && given.A.colStart[j] === given.A.colStart[j + 1];
    for (const j of variables) {
      for (let p = H.colStart[j]; p < H.colStart[j + 1]; p++) {
        const i = H.rowIndex[p];
        if (rises[j] > 0 && i !== j) continue;
        const entry = rises[j] > 0 ? -rises[j] * H.values[p] : H.values[p];
        const weight = i === j ? entry / 2 : entry;
        if (i === j && this.isBinary[j]) {
          c[j] += weight * (lower[j] + upper[j]);
          offset -= weight * lower[j] * upper[j];
        } else if (i <= j) {
          const product = {
            i,
            j,
            weight,
            column: c.push(0) - 1,
            isDifference: isLoose(i) && isLoose(j),
          };
          this.register(product);
          this.expand(product, weight, objective);
        }
      }
    }
    this.costless = new Uint8Array(n);
    for (const j of variables) {
      const products = [...this.partners[j].values()];
      const terms = products.reduce((sum, { weight }) => sum + Math.abs(weight), 0);
      const hasCancelled = Math.abs(c[j]) <= Tolerance.cancellation * terms;
      this.costless[j] = Number(hasCancelled && products.every((product) => product.isDifference));
    }
    this.problem = this.liftedProblem(Float64Array.from(c), offset, H, rises);
  }

  /** Adds a·xᵢxⱼ, in terms of the columns. For a difference, yᵢyⱼ = (yᵢ + yⱼ − d)/2. */
  expand({ i, j, column, isDifference }: Product, a: number, sum: AffineSum): void {
    if (!isDifference) return sum.addLinear(column, a);
    const { lower } = this.given;
    sum.addLinear(column, -a / 2);
    sum.addLinear(i, a * (lower[j] + 0.5));
    sum.addLinear(j, a * (lower[i] + 0.5));
    sum.addConstant(-a * (lower[i] * lower[j] + (lower[i] + lower[j]) / 2));
  }

  /** Copies a point in the columns, with w in place of each d. */
  withProducts(solution: Float64Array, point: Float64Array): void {
    const { lower } = this.given;
    point.set(solution);
    for (const { i, j, column, isDifference } of this.products) {
      if (!isDifference) continue;
      const [first, second] = [point[i] - lower[i], point[j] - lower[j]];
      point[column] = point[i] * point[j] - first * second + (first + second - point[column]) / 2;
    }
  }

  /** A variable that is only in differences, and then has no cost, as in a maximum cut. */
  isCostless(j: number): boolean {
    return this.costless[j] === 1;
  }

  private register(product: Product): void {
    this.products.push(product);
    this.partners[product.i].set(product.j, product);
    this.partners[product.j].set(product.i, product);
  }

  private liftedProblem(
    c: Float64Array,
    offset: number,
    H: SparseMatrix,
    rises: Float64Array,
  ): ValidProblem {
    const { given, products } = this;
    const { A, n } = given;
    const colStart = new Int32Array(c.length + 1).fill(A.colStart[n]);
    colStart.set(A.colStart);
    const [lower, upper] = [new Float64Array(c.length), new Float64Array(c.length)];
    lower.set(given.lower);
    upper.set(given.upper);
    for (const product of products) {
      [lower[product.column], upper[product.column]] = product.isDifference
        ? [0, 1]
        : rangeOf(product, lower, upper);
    }
    const kept = Array.from({ length: H.cols }, (_, j) => j);
    for (const j of this.variables) if (rises[j] === 0) kept[j] = NONE;
    const rest = columnsOf(H, kept, H.cols, (i) => i);
    raiseDiagonal(rest, (j) => rises[j]);
    return new ValidProblem({
      ...given,
      A: { ...A, cols: c.length, colStart },
      H: rest.values.length > 0 ? rest : undefined,
      c,
      offset,
      lower,
      upper,
      integer: [],
      names: {},
    });
  }
}

/** The least and the greatest value of a product within these bounds. */
export function rangeOf({ i, j }: Product, lower: Float64Array, upper: Float64Array): number[] {
  const [a, b] = [lower[i] * lower[j], lower[i] * upper[j]];
  const [c, d] = [upper[i] * lower[j], upper[i] * upper[j]];
  const least = Math.min(a, b, c, d);
  return [(i === j ? Math.max(0, least) : least) + 0, Math.max(a, b, c, d) + 0];
}
