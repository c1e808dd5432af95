// A quadratic objective on a simplex, as a linear problem in its optimality conditions (Xia, Vera and
// Zuluaga; Gondzio and Yıldırım). In the weights y of the simplex's corners the objective is y'Qy, and at
// an optimum
//
//   Qy = α + s,   s ≥ 0,   yⱼsⱼ = 0,   so that y'Qy = α.
//
// A binary zⱼ says which of yⱼ and sⱼ may be positive, and the search branches on that.
import type { SparseMatrix } from "@qp/core";
import { dot, multiply, Tolerance } from "@qp/core/internal";
import { RowList } from "../row-list.js";
import type { SearchModel } from "../search-model.js";
import { rowsOf } from "../separators/row.js";

/** Q is dense, and more corners make too large an LP. */
const MOST_CORNERS = 200;

/** The feasible set of a model, where that is a simplex in the geometric sense. */
export class Simplex {
  /** The objective is `origin` + `unit` · y'Qy, with the entries of Q between 0 and 1. */
  private readonly Q: Float64Array[];
  private readonly origin: number;
  private readonly unit: number;

  /** Corner j is at the lower bounds, but for xⱼ, which is `reach[j]` above its own. */
  private constructor(
    private readonly model: SearchModel,
    private readonly reach: Float64Array,
  ) {
    const { n, c, offset, H } = model.problem;
    const corners = Array.from(reach, (_, j) => this.corner(j));
    const costs = corners.map((corner) => dot(c, corner));
    const polar = corners.map((corner, j) => {
      const Hv = new Float64Array(n);
      multiply(H as SparseMatrix, corner, Hv);
      const atLower = dot(Hv, model.problem.lower);
      return reach.map((length, i) => (costs[i] + costs[j] + atLower + length * Hv[i]) / 2);
    });
    const least = Math.min(...polar.map((row) => Math.min(...row)));
    this.unit = Math.max(...polar.map((row) => Math.max(...row))) - least || 1;
    this.origin = offset + least;
    this.Q = polar.map((row) => row.map((entry) => (entry - least) / this.unit));
  }

  /** Undefined unless the model is continuous, and one equality and the lower bounds are all that bind it. */
  static of(model: SearchModel): Simplex | undefined {
    const { n, m, lower, upper, integer } = model.problem;
    if (m !== 1 || integer.length > 0 || n > MOST_CORNERS) return undefined;
    const [{ index, values, lower: side, upper: otherSide }] = rowsOf(model);
    if (index.length < n || side !== otherSide) return undefined;
    const room = values.reduce((rest, a, j) => rest - a * lower[j], side);
    const reach = values.map((a) => room / a);
    const fits = (length: number, j: number): boolean =>
      length > 0 && length < Infinity && lower[j] + length * (1 - Tolerance.rounding) <= upper[j];
    return reach.every(fits) ? new Simplex(model, reach) : undefined;
  }

  corner(j: number): Float64Array {
    const x = this.model.problem.lower.slice();
    x[j] += this.reach[j];
    return x;
  }

  /** The linear model, in x, y, s, z and α. */
  conditions(): SearchModel {
    const { model, Q, reach } = this;
    const { n, lower, upper } = model.problem;
    const [y, s, z, alpha] = [n, 2 * n, 3 * n, 4 * n];
    const rows = new RowList(alpha + 1);
    const add = (entries: number[][], low: number, high: number): void => {
      for (const [j, a] of entries) rows.put(j, a);
      rows.endRow(low, high);
    };
    const mostSlack = Q.map((row) => Math.max(...row));
    add(
      Q.map((_, j) => [y + j, 1]),
      1,
      1,
    );
    Q.forEach((row, j) => {
      add(
        [
          [j, 1],
          [y + j, -reach[j]],
        ],
        lower[j],
        lower[j],
      );
      add([...Array.from(row, (entry, i) => [y + i, entry]), [s + j, -1], [alpha, -1]], 0, 0);
      add(
        [
          [y + j, 1],
          [z + j, -1],
        ],
        -Infinity,
        0,
      );
      add(
        [
          [s + j, 1],
          [z + j, mostSlack[j]],
        ],
        -Infinity,
        mostSlack[j],
      );
      // Where the objective is concave along an edge, an optimum has no use for both its ends.
      for (let i = 0; i < j; i++)
        if (Q[i][i] + row[j] - 2 * row[i] < -Tolerance.cancellation)
          add(
            [
              [z + i, 1],
              [z + j, 1],
            ],
            -Infinity,
            1,
          );
    });
    const followedBy = (given: Float64Array, value: number): Float64Array =>
      new Float64Array(alpha + 1).map((_, j) => (j < n ? given[j] : value));
    const parts = {
      ...rows.parts(),
      H: undefined,
      offset: this.origin,
      c: new Float64Array(alpha + 1).fill(this.unit, alpha),
      lower: followedBy(lower, 0),
      upper: followedBy(upper, 1),
      integer: Q.map((_, j) => z + j),
    };
    return model.extendedTo(parts, (x) => this.valuesAt(x));
  }

  private valuesAt(x: Float64Array): number[] {
    const { lower } = this.model.problem;
    const y = this.reach.map((length, j) => (x[j] - lower[j]) / length);
    const Qy = Float64Array.from(this.Q, (row) => dot(row, y));
    const alpha = dot(Qy, y);
    return [...y, ...Qy.map((entry) => Math.max(0, entry - alpha)), ...y.map(Math.sign), alpha];
  }
}
