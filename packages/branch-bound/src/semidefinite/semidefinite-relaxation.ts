// The semidefinite relaxation of a quadratic objective on a box. It finds the best diagonal shift
// Σ dⱼ(xⱼ − lⱼ)(xⱼ − uⱼ) that makes the objective convex, afresh at each node, for the variables still free.
import type { NodeOutcome, Relaxation, SparseMatrix, Start } from "@qp/core";
import { multiply, seededRandom, Tolerance } from "@qp/core/internal";
import type { Underestimator } from "../handlers/spatial-branching.js";
import type { Run } from "../run.js";
import type { SearchModel } from "../search-model.js";
import type { SolveLimits } from "../search-relaxation.js";
import { Mixing, RANK } from "./mixing.js";

/** The bound may fall short by this share of the way to the cutoff, but by no less than this share of the terms. */
const SHARE_OF_GAP = 0.5;
const FINEST = 1e-11;
/** A bound that cannot prune is to be within this share of y'Cy. */
const ROUGHEST = 0.02;
/** The sweeps have settled when one changes the value by less than this share of the shortfall allowed. */
const SETTLED = 0.1;
const MOST_SWEEPS = 60;
/** Sweeps between two attempts at a bound. */
const FEWEST_SWEEPS = 3;
/** The factor on a shift that has proved too small. */
const SHIFT_GROWTH = 4;

export class SemidefiniteRelaxation implements Relaxation, Underestimator {
  readonly variables: readonly number[];
  /** For each variable, how far its term of the shift lowers the objective at the last point. */
  readonly errors: Float64Array;
  private readonly mixing: Mixing;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** The vector of each variable, and last that of the constant 1, for the next solve to start from. */
  private readonly vectors: Float64Array;
  /** The variable at each index of C, with n for the constant; and the index of each free variable. */
  private free: number[] = [];
  private readonly place: Int32Array;
  private readonly x: Float64Array;
  private readonly Hx: Float64Array;
  private readonly columnDual: Float64Array;
  private readonly rowDual = new Float64Array(0);
  /** The summed sizes of the objective's terms at the middle of the box. */
  private terms = 0;

  /** The model has no rows, and finite bounds. */
  constructor(
    private readonly model: SearchModel,
    private readonly H: SparseMatrix,
    private readonly run: Run,
  ) {
    const { n, lower, upper } = model.problem;
    const random = seededRandom(run.strategy.seed);
    this.variables = [...lower.keys()];
    this.mixing = new Mixing(n + 1);
    [this.lower, this.upper] = [lower.slice(), upper.slice()];
    this.vectors = new Float64Array(RANK * (n + 1)).map(() => (random() - 0.5) / RANK);
    this.place = new Int32Array(n);
    [this.x, this.Hx] = [new Float64Array(n), new Float64Array(n)];
    [this.errors, this.columnDual] = [new Float64Array(n), new Float64Array(n)];
  }

  measureErrors(): Float64Array {
    return this.errors;
  }

  setBounds(j: number, lower: number, upper: number): void {
    this.lower[j] = lower;
    this.upper[j] = upper;
  }

  /** The last vectors are as good a start as any that were saved. */
  save(): Start {
    return {};
  }

  restore(): void {}

  solve({ cutoff }: SolveLimits): NodeOutcome {
    const { mixing, x, columnDual, rowDual } = this;
    const constant = this.load();
    const { size } = mixing;
    const { iterationLimit = Infinity } = this.run.settings;
    let [value, bound, shift, iterations, factorizations] = [Infinity, -Infinity, 0, 0, 0];
    for (let sweeps = 1; bound === -Infinity; sweeps++) {
      const before = value;
      value = mixing.sweep();
      iterations++;
      const allowed = this.allowedShortfall(constant + value - cutoff, value);
      const isLate = iterations >= Math.min(MOST_SWEEPS, iterationLimit);
      if (!isLate && (sweeps < FEWEST_SWEEPS || Math.abs(before - value) > SETTLED * allowed))
        continue;
      shift = Math.max(allowed / size, isLate ? SHIFT_GROWTH * shift : 0);
      bound = mixing.bound(shift);
      factorizations++;
      sweeps = 0;
      if (shift === Infinity || Number.isNaN(shift)) break;
    }
    this.readPoint();
    const status = iterations >= iterationLimit ? "iteration-limit" : "optimal";
    return {
      status: this.run.mustEnd() ? (this.run.halt ?? "stopped") : status,
      bound: constant + bound - Tolerance.rounding * this.terms,
      objective: constant + value,
      ...{ x, columnDual, rowDual, iterations },
      work:
        2 * this.H.values.length + size * size * (2 * iterations + (factorizations * size) / 12),
    };
  }

  /** `excess` is how far the objective is above the cutoff. */
  private allowedShortfall(excess: number, value: number): number {
    const wanted = Math.min(
      SHARE_OF_GAP * Math.abs(excess),
      excess > 0 ? Infinity : ROUGHEST * -value,
    );
    return Math.max(wanted, FINEST * (this.terms - value), Number.MIN_VALUE * this.mixing.size);
  }

  /** Writes the objective as constant + y'Cy, for x = middle + y · half the width. Returns the constant. */
  private load(): number {
    const { mixing, lower, upper, place, x, Hx, H } = this;
    const { n, c, offset } = this.model.problem;
    const free = (this.free = [n]);
    for (let j = 0; j < n; j++) {
      x[j] = (lower[j] + upper[j]) / 2;
      place[j] = lower[j] < upper[j] ? free.push(j) - 1 : 0;
    }
    multiply(H, x, Hx.fill(0));
    let constant = offset;
    this.terms = Math.abs(offset);
    for (let j = 0; j < n; j++) {
      constant += (c[j] + Hx[j] / 2) * x[j];
      this.terms += (Math.abs(c[j]) + Math.abs(Hx[j])) * Math.abs(x[j]);
    }
    const size = (mixing.size = free.length);
    const C = mixing.offDiagonal.fill(0, 0, size * size);
    for (let k = 1; k < size; k++) {
      const j = free[k];
      const half = upper[j] - x[j];
      for (let p = H.colStart[j]; j < H.cols && p < H.colStart[j + 1]; p++) {
        const i = H.rowIndex[p];
        C[k * size + place[i]] = (half * H.values[p] * (upper[i] - x[i])) / 2;
      }
      C[k] = C[k * size] = (half * (c[j] + Hx[j])) / 2;
      // The square of y is 1 if x has two values, and may as well be if its term is concave.
      const square = C[k * size + k];
      const isAtEnds = square < 0 || (this.model.isInteger[j] === 1 && half <= 0.5);
      if (isAtEnds) constant += square;
      mixing.diagonal[k] = isAtEnds ? 0 : square;
      C[k * size + k] = 0;
      this.terms += Math.abs(square);
    }
    free.forEach((j, k) => copyVector(this.vectors, j, mixing.vectors, k));
    return constant;
  }

  /** Sets `x` and `errors` from yⱼ = v₀'vⱼ, and keeps the vectors. */
  private readPoint(): void {
    const { mixing, free, lower, upper, x, errors } = this;
    errors.fill(0);
    free.forEach((j, k) => {
      copyVector(mixing.vectors, k, this.vectors, j);
      if (k === 0) return;
      const y = mixing.product(0, k);
      x[j] = Math.max(lower[j], Math.min(x[j] + y * (upper[j] - x[j]), upper[j]));
      errors[j] = (mixing.s[k] - mixing.diagonal[k]) * Math.max(0, 1 - y * y);
    });
  }
}

function copyVector(from: Float64Array, i: number, to: Float64Array, j: number): void {
  for (let k = 0; k < RANK; k++) to[RANK * j + k] = from[RANK * i + k];
}
