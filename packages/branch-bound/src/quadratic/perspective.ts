// Perspective strengthening that stays a QP in the same variables. Where x is zero unless its switch
// z is 1, a separable term ½dx² may be replaced by
//   ½d [(x − pz)² + 2px − p²z],
// which is the same when z is 0 or 1, is convex, and touches the perspective ½dx²/z along x = pz.
// The diagonal d and the levels p are tuned in turn to raise the bound of the root.
import type { NodeOutcome, SparseMatrix, Start } from "@qp/core";
import { ValidProblem } from "@qp/core/internal";
import type { SearchModel } from "../search-model.js";
import type { Run } from "../run.js";
import { denseBlock } from "./dense-inverse.js";
import { separablePart } from "./separable-part.js";
import { explicitHessian, ShiftedObjective } from "./shift.js";
import { findSwitches, linkingRows, type Switched } from "./switches.js";

/** The rounds of tuning and the nodes before it: where D is split off a coupled H, and where only the levels are tuned. */
const COUPLED = { rounds: 12, plainNodes: 100 };
const SEPARATE = { rounds: 4, plainNodes: 20 };
/** The coupled part of H is split only up to this size. */
const LARGEST_BLOCK = 400;
/** The share of an uncoupled diagonal entry that is taken. */
const NEARLY_ALL = 0.999;
/** Every term weighs at least this fraction of the mean, since it may matter deeper in the tree. */
const LEAST_WEIGHT = 0.03;

interface Term extends Switched {
  diagonal: number;
  level: number;
  /** What a unit of the diagonal has added to the bound, summed over the rounds. */
  weight: number;
}

export class Perspective {
  private readonly terms: Term[];
  /** The variables that H couples with others. */
  private readonly coupled: number[] = [];

  private start: Start | undefined;

  private constructor(
    private readonly model: SearchModel,
    private readonly H: SparseMatrix,
    switches: Switched[],
  ) {
    for (let j = 0; j < H.cols; j++) {
      if (H.colStart[j + 1] - H.colStart[j] > 1) this.coupled.push(j);
    }
    this.terms = switches.map((switched) => {
      const p = H.colStart[switched.amount];
      const alone = H.colStart[switched.amount + 1] === p + 1;
      return { ...switched, diagonal: alone ? NEARLY_ALL * H.values[p] : 0, level: 0, weight: 0 };
    });
  }

  /** Undefined if the model has no term to strengthen. */
  static of(model: SearchModel, tolerance: number): Perspective | undefined {
    const H = explicitHessian(model.problem);
    const switches = H ? findSwitches(model, H, tolerance) : [];
    return H && switches.length > 0 ? new Perspective(model, H, switches) : undefined;
  }

  /** Strengthening takes about as long as this many nodes, so a smaller tree is better left alone. */
  get cost(): number {
    const size = this.coupled.length > LARGEST_BLOCK ? 0 : this.coupled.length;
    return Math.max(this.effort.plainNodes, (size * size) / 100);
  }

  private get effort(): typeof COUPLED {
    return this.coupled.length > 0 ? COUPLED : SEPARATE;
  }

  /** The model with the best objective found, given a solution to take the first levels from. */
  strengthen(run: Run, solution: Float64Array | undefined): SearchModel | undefined {
    const plain = this.solve(this.model.problem, run);
    if (plain.status !== "optimal") return undefined;
    this.guessLevels(solution ?? plain.x);
    let [outcome, bound] = [plain, plain.bound];
    let best: ValidProblem | undefined;
    for (let round = 0; round < this.effort.rounds && !run.mustEnd(); round++) {
      this.chooseDiagonal(outcome.x);
      if (this.terms.every(({ diagonal }) => diagonal === 0)) break;
      const problem = this.reformulated();
      outcome = this.solve(problem, run);
      if (outcome.status !== "optimal") break;
      if (outcome.bound > bound) [best, bound] = [problem, outcome.bound];
      for (const term of this.terms) this.chooseLevel(term, outcome);
    }
    return best && this.model.with(best);
  }

  private solve(problem: ValidProblem, run: Run): NodeOutcome {
    const relaxation = run.subsolver.relaxation(problem, false);
    if (this.start) relaxation.restore(this.start);
    const outcome = relaxation.solve({ cutoff: Infinity });
    this.start = relaxation.save();
    run.iterations += outcome.iterations;
    return outcome;
  }

  /** An amount that is in use keeps its level, and the others take the mean. */
  private guessLevels(x: Float64Array): void {
    const used = this.terms.map(({ amount }) => x[amount]).filter((value) => value !== 0);
    const mean = used.reduce((sum, value) => sum + value / used.length, 0);
    for (const term of this.terms) term.level = Math.max(term.low, Math.min(mean, term.high));
  }

  private chooseDiagonal(x: Float64Array): void {
    const { coupled, terms } = this;
    if (coupled.length === 0 || coupled.length > LARGEST_BLOCK) return;
    let mean = 0;
    for (const term of terms) {
      const size = Math.abs(x[term.amount]);
      term.weight += size * Math.max(0, Math.abs(term.level) - size);
      mean += term.weight / terms.length;
    }
    const [weights, least] = [new Float64Array(coupled.length), new Float64Array(coupled.length)];
    const places = terms.map(({ amount }) => coupled.indexOf(amount));
    terms.forEach(({ amount, on, weight }, k) => {
      if (places[k] < 0) return;
      weights[places[k]] = weight + LEAST_WEIGHT * mean;
      least[places[k]] = amount === on ? -Infinity : 0;
    });
    const d = separablePart(denseBlock(this.H, coupled), (k) => weights[k], least);
    terms.forEach((term, k) => {
      if (d && places[k] >= 0) term.diagonal = d[places[k]];
    });
  }

  /** At a price λ for the switch, ½dx²/z + λz is least where x/z = √(2λ/d). */
  private chooseLevel(term: Term, { rowDual, x }: NodeOutcome): void {
    const { A, c } = this.model.problem;
    const { amount, on, diagonal, low, high } = term;
    if (amount === on || diagonal === 0) return;
    const linking = linkingRows(this.model, term);
    let price = c[on];
    for (let p = A.colStart[on]; p < A.colStart[on + 1]; p++) {
      if (!linking.includes(p)) price -= A.values[p] * rowDual[A.rowIndex[p]];
    }
    const sign = x[amount] < 0 || high <= 0 ? -1 : 1;
    const level = sign * Math.sqrt((2 * Math.max(0, price)) / diagonal);
    term.level = Math.max(low, Math.min(level, high));
  }

  private reformulated(): ValidProblem {
    const { problem } = this.model;
    const objective = new ShiftedObjective(problem, this.H);
    for (const { amount, on, diagonal: d, level: p } of this.terms) {
      if (amount === on) objective.shiftBinary(on, 0, -d);
      else if (d * p !== 0) {
        objective.addProduct(amount, on, -d * p);
        objective.addProduct(on, on, (d * p * p) / 2);
        objective.addLinear(amount, d * p);
        objective.addLinear(on, (-d * p * p) / 2);
      }
    }
    return new ValidProblem({ ...problem, ...objective.parts() });
  }
}
