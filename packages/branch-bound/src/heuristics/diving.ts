// Diving: rounds some variables, propagates and solves again, until the point is integral or hopeless.
// If a step of several roundings fails, its first is tried alone, and then the other way.
import { minus, negated, plus, valueAt, type BoundList } from "@qp/propagation/internal";
import { isPruned, type Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import { divingRules, type DivingRule } from "./diving-rules.js";
import type { Heuristic } from "./heuristic.js";

/** A dive that has begun is worth finishing, so it may take this many times its credit. */
const OVERDRAFT = 8;
const LEAST_PASSES = 10;
/** A step rounds one variable, and one more for each so many that are fractional. */
const FRACTIONAL_PER_ROUNDING = 50;

/** The optimum after a step, or why there is none. */
type Step = Float64Array | "pruned" | "failed";

export class Diving implements Heuristic {
  readonly name = "diving";
  readonly share = 0.05;
  private rules: DivingRule[] | undefined;
  private dives = 0;
  private spent = 0;

  constructor(private readonly subproblem: Subproblem) {}

  leastWork(optimum: Optimum | undefined): number {
    const { model } = this.subproblem;
    return optimum ? Math.max(LEAST_PASSES * model.size, this.spent / (this.dives + 1)) : Infinity;
  }

  run(work: number, optimum: Optimum): void {
    const { subproblem } = this;
    const { domain, relaxation } = subproblem;
    const rules = (this.rules ??= divingRules(subproblem));
    const [{ level }, basis, before] = [domain, relaxation.solver.save(), subproblem.work];
    this.dive(optimum.x, rules[this.dives++ % rules.length], before + OVERDRAFT * work);
    domain.backtrack(level);
    relaxation.solver.restore(basis);
    this.spent += subproblem.work - before;
  }

  private dive(start: Float64Array, rule: DivingRule, lastWork: number): void {
    const { subproblem } = this;
    let x: Step = start;
    let mostRoundings = Infinity;
    while (typeof x !== "string" && !subproblem.run.mustEnd()) {
      const fractional = subproblem.fractional(x);
      if (fractional.length === 0 && this.isCutOff(x, lastWork)) {
        x = this.solve(lastWork);
        continue;
      }
      if (fractional.length === 0 || subproblem.work > lastWork) return;
      const count = Math.min(mostRoundings, Math.ceil(fractional.length / FRACTIONAL_PER_ROUNDING));
      const roundings = cheapestRoundings(fractional, x, rule, count);
      const [s, value] = roundings;
      subproblem.spend(30 * fractional.length);
      x = this.step(roundings, lastWork);
      if (x === "pruned" && count > 1) {
        mostRoundings = Math.ceil(count / 2);
        x = this.step([s, value], lastWork);
      }
      if (x === "pruned") x = this.step([negated(s), 1 - value], lastWork);
    }
  }

  /** Offers an integral point. True if a cone or a lazy row has cut it off, and the dive can go on. */
  private isCutOff(x: Float64Array, lastWork: number): boolean {
    const { subproblem } = this;
    const hasCredit = subproblem.work <= lastWork;
    if (hasCredit && subproblem.outer?.cutOff(x)) return true;
    subproblem.offer(x, this.name);
    return hasCredit && subproblem.lazy?.cutOff(x) === true;
  }

  /** Takes the roundings up to the first that propagation refuses, and solves. */
  private step(roundings: BoundList, lastWork: number): Step {
    const { subproblem } = this;
    const { domain } = subproblem;
    const { level } = domain;
    for (let k = 0, holds = true; holds && k < roundings.length; k += 2) {
      holds = subproblem.decide(roundings[k], roundings[k + 1]);
      if (!holds) domain.backtrack(domain.level - 1);
    }
    if (domain.level === level) return "pruned";
    const step = this.solve(lastWork);
    if (step === "pruned") domain.backtrack(level);
    return step;
  }

  private solve(lastWork: number): Step {
    const outcome = this.subproblem.solve({ work: Math.max(0, lastWork - this.subproblem.work) });
    if (isPruned(outcome)) return "pruned";
    return outcome.status === "optimal" ? outcome.x : "failed";
  }
}

/** The bounds that round so many variables, the cheapest first. */
function cheapestRoundings(
  fractional: number[],
  x: Float64Array,
  rule: DivingRule,
  count: number,
): BoundList {
  const roundings = fractional.map((j) => {
    const down = Math.floor(x[j]) - x[j];
    const ifDown = rule(j, down, x[j]);
    const ifUp = rule(j, down + 1, x[j]);
    return { s: ifUp <= ifDown ? plus(j) : minus(j), cost: Math.min(ifDown, ifUp) };
  });
  return roundings
    .sort((a, b) => a.cost - b.cost)
    .slice(0, count)
    .flatMap(({ s }) => [s, Math.ceil(valueAt(x, s))]);
}
