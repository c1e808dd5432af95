// Moves a point that is nearly optimal onto its active set: active constraints exactly at their
// bounds, and the others with duals of exactly zero. That is one more system with the matrix K, in
// which the held variables and the inactive rows have an infinite diagonal. Regularization keeps the
// answer near the point where it is not unique. A guess that proves wrong is corrected and retried.
import { State } from "@qp/core";
import { maxAbs, multiplyTransposed } from "@qp/core/internal";
import type { Candidate } from "./candidate.js";
import type { KktSystem } from "./kkt-system.js";
import type { ByBlock } from "./refinement.js";
import type { ScaledProblem } from "./scaled-problem.js";

/** Stands for infinity on the diagonal. */
const HUGE = 1e100;
/** The relative residual that the solves aim at, and a violation that is rounding error. */
const AIM = 1e-14;
const NOISE = 1e-13;
/** The residual is computed afresh, and solved for, up to this many times. */
const PASSES = 3;

export class Polish {
  private readonly image: Float64Array;
  private readonly rhs: Float64Array;
  private readonly change: Float64Array;
  private primalSize = 0.5;
  private dualSize = 0.5;

  /** `tolerance` is the violation allowed of a bound, of a dual's sign, or of an equation. */
  constructor(
    private readonly problem: ScaledProblem,
    private readonly kkt: KktSystem,
    private readonly regularization: ByBlock,
    private readonly tolerance: number,
  ) {
    this.image = new Float64Array(problem.size);
    this.rhs = new Float64Array(problem.size);
    this.change = new Float64Array(problem.size);
  }

  /** Changes the candidate, in at most so many factorizations. True if it is then optimal. */
  run(candidate: Candidate, rounds: number): boolean {
    const { n, c } = this.problem;
    const start = candidate.u.slice();
    this.primalSize = maxAbs(start.subarray(0, n));
    this.dualSize = Math.max(maxAbs(c), maxAbs(start.subarray(n)));
    for (let round = 0, before = Infinity; round < rounds; round++) {
      candidate.u.set(start);
      this.hold(candidate);
      const solved = this.solveEquations(candidate);
      const mistakes = this.correctStates(candidate);
      if (mistakes === 0) return solved && this.closesGap(candidate);
      if (mistakes > 2 * before) break;
      before = mistakes;
    }
    return false;
  }

  private bound(k: number, state: number): number {
    return state === State.AtUpper ? this.problem.upper[k] : this.problem.lower[k];
  }

  /** Fixes the active variables and the duals of the inactive rows, and factorizes. */
  private hold({ u, state }: Candidate): void {
    const { n, size } = this.problem;
    const { diagonal } = this.kkt;
    for (let k = 0; k < size; k++) {
      const held = k < n === (state[k] !== State.Inactive);
      diagonal[k] = !held ? 0 : k < n ? HUGE : -HUGE;
      if (held) u[k] = k < n ? this.bound(k, state[k]) : 0;
    }
    this.kkt.factorize(this.regularization);
  }

  /** Whether the equations of the active set hold at the end. Leaves K·u in `image`. */
  private solveEquations({ u, state }: Candidate): boolean {
    const { image, rhs, change, kkt, tolerance } = this;
    const { n, size, c, K } = this.problem;
    const allowed = { variables: AIM * (1 + this.dualSize), rows: AIM * (1 + this.primalSize) };
    for (let pass = 0, before = Infinity; ; pass++) {
      multiplyTransposed(K, u, image);
      let [primal, dual] = [0, 0];
      for (let k = 0; k < size; k++) {
        const active = state[k] !== State.Inactive;
        if (k < n) rhs[k] = active ? 0 : -c[k] - image[k];
        else rhs[k] = active ? this.bound(k, state[k]) - image[k] : 0;
        if (k < n) dual = Math.max(dual, Math.abs(rhs[k]));
        else if (active) primal = Math.max(primal, Math.abs(rhs[k]) - NOISE * Math.abs(image[k]));
      }
      const excess = Math.max(primal / allowed.rows, dual / allowed.variables);
      if (pass === PASSES || excess < NOISE / AIM || !(excess < before / 10)) {
        return (
          primal <= tolerance + NOISE * this.primalSize && dual <= tolerance + NOISE * this.dualSize
        );
      }
      before = excess;
      kkt.refinement.solve(rhs, change, allowed);
      for (let k = 0; k < size; k++) if (Math.abs(kkt.diagonal[k]) < HUGE) u[k] += change[k];
    }
  }

  /**
   * Whether the rows' residuals, priced at their duals, are negligible in the objective. A guess that
   * holds one row too many can meet them all nearly, at a cost that large duals magnify.
   */
  private closesGap({ u, state }: Candidate): boolean {
    const { n, size, c } = this.problem;
    const noise = AIM * (1 + this.primalSize);
    let [gap, terms] = [0, 0];
    for (let k = 0; k < n; k++) terms += Math.abs(c[k] * u[k]);
    for (let k = n; k < size; k++) {
      if (state[k] === State.Inactive) continue;
      const bound = this.bound(k, state[k]);
      gap += Math.abs(u[k]) * Math.max(0, Math.abs(bound - this.image[k]) - noise);
      terms += Math.abs(u[k] * bound);
    }
    return gap <= this.tolerance * terms;
  }

  /** Sets the duals, holds what is violated and frees what has the wrong sign. Counts the changes. */
  private correctStates({ u, dual, state }: Candidate): number {
    const { image, tolerance } = this;
    const { n, size, c, lower, upper } = this.problem;
    const violation = tolerance + NOISE * this.primalSize;
    const wrongSign = tolerance + NOISE * this.dualSize;
    let mistakes = 0;
    for (let k = 0; k < size; k++) {
      const before = state[k];
      dual[k] = before === State.Inactive ? 0 : k < n ? c[k] + image[k] : -u[k];
      if (before === State.Inactive) {
        const value = k < n ? u[k] : image[k];
        if (value < lower[k] - violation) state[k] = State.AtLower;
        else if (value > upper[k] + violation) state[k] = State.AtUpper;
      } else if (before !== State.Equality) {
        const pull = before === State.AtLower ? dual[k] : -dual[k];
        if (pull < 0) dual[k] = 0;
        if (pull < -wrongSign) state[k] = State.Inactive;
      }
      if (state[k] !== before) mistakes++;
    }
    return mistakes;
  }
}
