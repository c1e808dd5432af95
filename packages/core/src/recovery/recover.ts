// The one recovery policy. A method's answer is checked on the caller's data. While it fails, or
// passes with errors that its duals cannot price, the next of these steps is taken:
//
//   1. go on from where the method stands, with new factors and tighter tolerances;
//   2. refine the solution;
//   3. start from nothing, with those tolerances, and refine that under other scales.
//
// After that the status is `numerical-error`, and a caller that may choose turns to another method.
import type { Budget } from "../budget.js";
import { examineLinear, withdraw, type Answer, type Examined } from "../conclude.js";
import { Hessian } from "../hessian.js";
import { isInterruption } from "../messages.js";
import type { Result } from "../result.js";
import { REACH } from "../safe-bound.js";
import { READING_RULES } from "../settings/reading.js";
import type { Settings } from "../settings/shared.js";
import { constraintLabel, type ValidProblem } from "../valid-problem.js";
import { Tolerance } from "../tolerances.js";
import { Correction, CorrectionProblem, type Widening } from "./refinement.js";

/** Another solve of the same problem, with each tolerance multiplied by its factor. */
export interface Retry {
  readonly start: "warm" | "cold";
  readonly feasibility: number;
  readonly optimality: number;
}

/** Steps 1 and 3, in order. A relaxation, whose safe bound is its check, takes only these. */
export const RETRIES: readonly Retry[] = [
  { start: "warm", feasibility: 1e-2, optimality: 1e-4 },
  { start: "cold", feasibility: 1e-2, optimality: 1e-4 },
];

/** No rule of scaling suits all data, so each method keeps a second one for when its own has failed. */
export type Scales = "usual" | "other";

/** What a method offers to the policy. */
export interface Recoverable {
  /** Whether the method sees, in its own scaled units, a slope that it has not followed. */
  hasFaintSlope?(): boolean;
  /** The answer's iterations include those of earlier ones. Undefined if it has no such step. */
  retry(retry: Retry): Answer | undefined;
  /** The method's ordinary entry, for a correction problem. Absent if H is not convex. */
  solve?(problem: ValidProblem, settings: Settings, scales: Scales): Result;
}

const MOST_ROUNDS = 3;
/** Each round of refinement may magnify this much more than the last. */
const MAGNIFICATION = 2 ** 20;
/** Up to this many entries of A and H, a second solve is cheap enough to spend on a mere doubt. */
const SMALL = 2000;

const NEARLY_PARALLEL =
  "Its certificate takes rows as parallel that differ by 1e-11 to 1e-9 of their entries.";

function isSmall({ n, A, H }: ValidProblem): boolean {
  const matrix = H && "factor" in H ? H.factor : H;
  const entries = matrix && ("values" in matrix ? matrix.values.length : n * n);
  return A.values.length + (entries ?? 0) <= SMALL;
}

/** Whether an answer that has passed its check is still worth a second solve. */
export function deservesSecondSolve(problem: ValidProblem, { doubt }: Examined): boolean {
  return doubt.value > 1 && isSmall(problem);
}

/** The checked result of a solve whose first answer is given. The constraints must be linear. */
export function recover(
  problem: ValidProblem,
  first: Answer,
  method: Recoverable,
  settings: Settings,
  budget: Budget,
  hessian = new Hessian(problem.H),
): Result {
  return new Recovery(problem, first, method, settings, budget, hessian).run();
}

class Recovery {
  /** The answer to return if no later one is better. */
  private best: Examined;
  private iterations: number;
  /** What the correction problems have taken, which the method does not count. */
  private correctionIterations = 0;
  private correctionProducts = 0;
  private isInterrupted = false;
  /** Whether a correction problem has been solved, so that what error is left cannot be avoided. */
  private isRefined = false;
  /** Whether it has been proved that no point is exactly feasible. */
  private isContradictory = false;

  constructor(
    private readonly problem: ValidProblem,
    private readonly first: Answer,
    private readonly method: Recoverable,
    private readonly settings: Settings,
    private readonly budget: Budget,
    private readonly hessian: Hessian,
  ) {
    this.best = examineLinear(problem, first, settings, hessian);
    this.iterations = first.iterations;
  }

  run(): Result {
    const { result, doubt } = this.best;
    const isOpen =
      doubt.value > 1 || (result.status === "optimal" && this.method.hasFaintSlope?.());
    if (!this.hasFailed() && !isOpen) return result;
    for (const retry of RETRIES) {
      const answer = this.method.retry(retry);
      if (answer) this.iterations = answer.iterations;
      const latest = answer ? this.consider(answer) : this.best;
      this.refine(latest.result, retry.start === "warm" ? "usual" : "other");
      if (this.isSettled()) break;
    }
    return this.finish();
  }

  private finish(): Result {
    const { result, doubt } = this.best;
    if (this.isContradictory && result.feasible && result.status !== "infeasible") {
      const total = result.infeasibility.toExponential(1);
      result.warnings = [
        ...result.warnings,
        `No point within ${REACH} times the size of this one satisfies the constraints exactly. This one violates them by ${total} in all, which is within the tolerance.`,
      ];
    } else if (this.canRefine() && this.isInDoubt()) {
      if (doubt.hasWeakCertificate) withdraw(result, NEARLY_PARALLEL);
      else if (doubt.needsRefinement && !this.isRefined) {
        const place = constraintLabel(this.problem, doubt.index);
        withdraw(result, `A small error at ${place} may be worth much, and could not be removed.`);
      }
    }
    result.iterations = this.iterations + this.correctionIterations;
    result.seconds = Math.max(result.seconds, this.budget.seconds);
    if (result.hessianProducts !== undefined)
      result.hessianProducts = this.hessian.products + this.correctionProducts;
    return result;
  }

  /** Where the method could claim nothing, its point is too poor to spend a large solve on. */
  private canRefine(): boolean {
    const { method, problem, first } = this;
    if (!method.solve || problem instanceof CorrectionProblem) return false;
    return first.status !== "numerical-error" || isSmall(problem);
  }

  private hasFailed(): boolean {
    return this.best.result.status === "numerical-error";
  }

  private isInDoubt(): boolean {
    return !this.isContradictory && deservesSecondSolve(this.problem, this.best);
  }

  /** Whether to take no more steps. */
  private isSettled(): boolean {
    return this.isInterrupted || !(this.hasFailed() || this.isInDoubt());
  }

  /** Checks an answer, and keeps it if it is better than the best. */
  private consider(answer: Answer): Examined {
    const examined = examineLinear(this.problem, answer, this.settings, this.hessian);
    const { status } = examined.result;
    this.isInterrupted = isInterruption(status);
    this.isContradictory ||= status === "infeasible" && !examined.doubt.hasWeakCertificate;
    if (isBetter(examined, this.best, this.problem.sign)) this.best = examined;
    return examined;
  }

  private refine(solution: Result, scales: Scales): void {
    const { problem, method, hessian } = this;
    if (!method.solve || !this.canRefine()) return;
    const { warnings } = this.first;
    let magnification = 1;
    let widening: Widening = "none";
    for (let round = 0; round < MOST_ROUNDS && !this.isSettled(); round++) {
      const most = MAGNIFICATION * magnification;
      const correction = new Correction(problem, hessian, solution, most, widening);
      const settings = { ...this.correctionSettings(), start: correction.start };
      const solved = method.solve(correction.problem, settings, scales);
      this.correctionIterations += solved.iterations;
      this.correctionProducts += solved.hessianProducts ?? 0;
      const { result } = this.consider({ ...correction.apply(solved), warnings });
      // Sides that were moved to x keep its violations, so that solve does not show them unavoidable.
      this.isRefined ||=
        widening !== "to x" && solved.status === "optimal" && result.status === "optimal";
      if (solved.status === "optimal")
        [solution, magnification] = [result, correction.magnification];
      else if (widening === "to x" || (widening === "by rounding" && !this.hasFailed())) return;
      else widening = this.hasFailed() ? "to x" : "by rounding";
    }
  }

  /**
   * What is left of the caller's limits. A correction problem is solved in silence, at the usual
   * tolerances. The settings that say how to read a problem have been applied already: a second
   * reading would change it, and would lose the class that keeps it from being refined in turn.
   */
  private correctionSettings(): Settings {
    const { iterationLimit: most, shouldStop } = this.settings;
    const used = this.iterations + this.correctionIterations;
    const iterationLimit = most === undefined ? undefined : Math.max(0, most - used);
    return {
      ...Object.fromEntries(Object.keys(READING_RULES).map((name) => [name, undefined])),
      timeLimit: this.budget.remaining,
      iterationLimit,
      shouldStop,
      onEvent: undefined,
      feasibilityTolerance: undefined,
      optimalityTolerance: undefined,
    };
  }
}

/** Whether a new answer should replace the one held: first by its claim, then by objective and doubt. */
function isBetter(
  { result, doubt }: Examined,
  { result: held, doubt: heldDoubt }: Examined,
  sign: number,
): boolean {
  if (held.status === "numerical-error")
    return result.status !== "numerical-error" || (result.feasible && !held.feasible);
  if (doubt.hasWeakCertificate) return false;
  if (heldDoubt.hasWeakCertificate)
    return result.status !== "numerical-error" && !isInterruption(result.status);
  // A point that is feasible within the tolerance is kept, even if none is exactly feasible.
  if (result.status === "infeasible") return held.infeasibility > Tolerance.feasibility;
  if (result.status !== held.status) return result.status === "unbounded";
  const gain = sign * (held.objective - result.objective);
  if (doubt.primal <= 1 && gain > Tolerance.faint * Math.abs(held.objective)) return true;
  return doubt.value < heldDoubt.value || (heldDoubt.primal > 1 && doubt.primal < heldDoubt.primal);
}
