// The two steps of crossover. Each moves one value to where a basic solution has it, unless another
// variable blocks the way, and then the two change places in the basis.
import { NONE } from "../basis.js";
import { Side } from "../point.js";
import type { Tableau } from "../tableau.js";
import type { Workvector } from "../workvector.js";

/** A smaller entry of the tableau blocks nothing. The simplex method mends what that leaves. */
const SMALLEST_PIVOT = 1e-6;

/** Takes the reduced cost of basic variable k, which is on a bound, to zero. x does not change. */
export function pushDual({ basis, point, costs }: Tableau, k: number): void {
  const { d } = costs;
  const r = basis.position[k];
  const row = basis.price(basis.inverseRow(r)); // eᵣ'B⁻¹N
  const room = (j: number, rate: number): number => {
    const side = point.side[j];
    if (side > Side.Lower) return 0;
    return side * rate < 0 ? side * d[j] : Infinity;
  };
  const { blocking, step } = ratioTest(row, -d[k], room, () => costs.tolerance);
  costs.subtract(-step, row);
  d[k] += step;
  if (blocking === NONE) return;
  d[blocking] = 0;
  point.side[blocking] = Side.Basic;
  point.hold(k, point.x[k]);
  basis.tableauColumn(blocking); // The update of the factors starts from this solve.
  basis.exchange(r, blocking);
}

/** Takes nonbasic variable k, which has no reduced cost, to its nearer bound. */
export function pushPrimal({ basis, point, form: { kernels } }: Tableau, k: number): void {
  const { x, lower, upper, tolerance } = point;
  const { basic } = basis;
  const column = basis.tableauColumn(k); // B⁻¹aₖ
  const room = (r: number, rate: number): number =>
    rate > 0 ? upper[basic[r]] - x[basic[r]] : x[basic[r]] - lower[basic[r]];
  const { values, index, count } = column;
  const toward = (bound: number): Move => {
    const step = x[k] - bound;
    // Most pushes meet nothing, which is quicker to see than what blocks the others.
    if (kernels.keepsBasicsFeasible(step, values, index, count, basic, x, lower, upper, tolerance))
      return { blocking: NONE, step };
    return ratioTest(column, step, room, (r) => tolerance[basic[r]]);
  };

  let bound = x[k] - lower[k] <= upper[k] - x[k] ? lower[k] : upper[k];
  let move = toward(bound);
  if (!Number.isFinite(move.step)) move = toward((bound = upper[k]));
  // A free variable that nothing blocks either way lies on a line of optima, which has no vertex.
  if (!Number.isFinite(move.step)) return point.hold(k, x[k]);

  const { blocking: r, step } = move;
  kernels.addToBasics(step, values, index, count, basic, x);
  if (r === NONE) return point.hold(k, (x[k] = bound));
  const leaving = basic[r];
  x[leaving] = (x[k] - bound) * values[r] > 0 ? upper[leaving] : lower[leaving];
  point.hold(leaving, x[leaving]);
  x[k] -= step;
  point.side[k] = Side.Basic;
  basis.exchange(r, k);
}

interface Move {
  /** The entry that ends the step early, or NONE. */
  blocking: number;
  step: number;
}

/**
 * Harris's test for a step along v, from 0 toward `whole`. Entry i has `room` to move at its rate,
 * and may overstep that by its tolerance; of those that block within it, the largest is taken.
 */
function ratioTest(
  { values, index, count }: Workvector,
  whole: number,
  room: (i: number, rate: number) => number,
  tolerance: (i: number) => number,
): Move {
  const sign = Math.sign(whole);
  let longest = Math.abs(whole);
  for (let p = 0; p < count; p++) {
    const i = index[p];
    const size = Math.abs(values[i]);
    if (size <= SMALLEST_PIVOT) continue;
    longest = Math.min(longest, (Math.max(0, room(i, sign * values[i])) + tolerance(i)) / size);
  }
  const move = { blocking: NONE, step: whole };
  if (longest === Math.abs(whole)) return move;
  for (let p = 0, pivot = SMALLEST_PIVOT; p < count; p++) {
    const i = index[p];
    const size = Math.abs(values[i]);
    if (size <= pivot) continue;
    const length = Math.max(0, room(i, sign * values[i])) / size;
    if (length > longest) continue;
    pivot = size;
    move.blocking = i;
    move.step = sign * length;
  }
  return move;
}
