// Splits off as heavy a diagonal D as leaves H − D positive definite:
//   maximize  Σ gainⱼ(dⱼ) + μ log det(H − D)
// by coordinate ascent, for concave gains. With V = (H − D)⁻¹, a step t in dⱼ is best where
// gainⱼ′(dⱼ + t) = μ / (1/Vⱼⱼ − t), and V follows it by a rank-one update.
import { Block, Workspace, type DenseVector } from "@qp/dense-la/internal";

/** μ falls by this factor at each sweep, from where the first steps are short. */
const COOLING = 0.5;
const SWEEPS = 8;
/** A step takes at most the first share of the room that is left, and is not worth taking below the second. */
const [LONGEST_STEP, SHORTEST_STEP] = [0.9, 0.03];
const BISECTIONS = 12;
/** The diagonal is pulled back by this fraction, to keep the rest well conditioned. */
const SAFETY = 0.002;
/** A pivot that has fallen to this fraction of its diagonal entry shows a singular matrix. */
const SINGULAR = 1e-9;

/** What a unit more of dⱼ is worth at the value d. It must not rise with d. */
export type Gain = (j: number, d: number) => number;

/**
 * The diagonal of D, for a dense H. It is at least `least`, and zero where a gain is zero throughout.
 * Undefined unless H is positive definite, or if the work must end.
 */
export function separablePart(
  H: Float64Array,
  gain: Gain,
  least: Float64Array,
  mustEnd?: () => boolean,
): Float64Array | undefined {
  const size = least.length;
  const inverse = new ShiftedInverse(H, size);
  const d = new Float64Array(size);
  if (!inverse.factorize(d)) return undefined;
  inverse.invert();
  const members = [...d.keys()].filter((j) => gain(j, 0) > 0);
  let mu = Math.max(0, ...members.map((j) => gain(j, inverse.room(j) / 2) * inverse.room(j)));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    mu *= COOLING;
    for (const j of members) {
      const room = inverse.room(j);
      let [low, high] = [Math.max(least[j] - d[j], -size * room), LONGEST_STEP * room];
      for (let k = 0; k < BISECTIONS || high - low > SHORTEST_STEP * room; k++) {
        const step = (low + high) / 2;
        if (gain(j, d[j] + step) * (room - step) > mu) low = step;
        else high = step;
      }
      if (Math.abs(low) < SHORTEST_STEP * room) continue;
      if (mustEnd?.()) return undefined;
      d[j] = Math.max(least[j], d[j] + low);
      inverse.lower(j, low);
    }
  }
  for (const j of members) d[j] *= 1 - SAFETY;
  return inverse.factorize(d) ? d : undefined;
}

/** The upper triangle of V = (H − D)⁻¹. */
class ShiftedInverse {
  private readonly space: Workspace;
  private readonly R: Block;
  private readonly V: Block;
  private readonly column: DenseVector;
  private readonly multiple: DenseVector;

  constructor(
    private readonly H: Float64Array,
    private readonly size: number,
  ) {
    const space = (this.space = new Workspace(Block.size(2 * size + 2, size)));
    [this.R, this.V] = [space.matrix(size, size), space.matrix(size, size)];
    [this.column, this.multiple] = [space.vector(size), space.vector(size)];
  }

  /** R'R = H − D. False unless that is safely positive definite. */
  factorize(d: Float64Array): boolean {
    const { H, R, size, column: floors } = this;
    for (let j = 0; j < size; j++) {
      R.data.set(H.subarray(j * size, (j + 1) * size), j * R.stride);
      floors[j] = Math.max(0, SINGULAR * (R.data[j * R.stride + j] -= d[j]));
    }
    return this.space.kernels.cholesky(0, size, size, R.address, R.stride, floors.address) === size;
  }

  /** From its diagonal on, row j of V depends only on the rows of R from j on. */
  invert(): void {
    const { R, V, size } = this;
    const { kernels } = this.space;
    for (let j = 0; j < size; j++) {
      V.data[j * V.stride + j] = 1;
      kernels.solveUpperTransposed(size - j, R.at(j, j), R.stride, V.at(j, j));
      kernels.solveUpper(size - j, R.at(j, j), R.stride, V.at(j, j));
    }
  }

  /** By how much dⱼ alone can rise before H − D is singular. */
  room(j: number): number {
    return 1 / this.V.data[j * this.V.stride + j];
  }

  /** Follows a fall of entry (j, j) of H − D by `step`. */
  lower(j: number, step: number): void {
    const { V, size, column, multiple } = this;
    this.space.claim();
    const weight = step / (step / this.room(j) - 1);
    for (let i = 0; i < size; i++) {
      column[i] = V.data[i < j ? i * V.stride + j : j * V.stride + i];
      multiple[i] = weight * column[i];
    }
    const [u, v] = [multiple.address, column.address];
    this.space.kernels.subtractProduct(size, size, 1, u, 0, 0, v, 0, V.address, V.stride, 1);
  }
}
