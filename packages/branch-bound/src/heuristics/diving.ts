// Diving: rounds one variable, propagates and solves again, until the point is integral or hopeless.
// A step that fails is tried the other way, once.
import { minus, negated, plus, valueAt } from "@qp/propagation/internal";
import { isPruned, type Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import { divingRules, type DivingRule } from "./diving-rules.js";
import type { Heuristic } from "./heuristic.js";
import { T } from "../tune.js";

/** A dive that has begun is worth finishing, so it may take this many times its credit. */
const OVERDRAFT = T("OVERDRAFT", 8);
const LEAST_PASSES = 10;

export class Diving implements Heuristic {
  readonly name = "diving";
  readonly share = T("DIVE", 0.05);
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
    let x: Float64Array | "pruned" | "failed" = start;
    while (typeof x !== "string" && !subproblem.run.mustEnd()) {
      const fractional = subproblem.fractional(x);
      if (fractional.length === 0) subproblem.offer(x, this.name);
      if (fractional.length === 0 || subproblem.work > lastWork) return;
      const s = cheapestRounding(fractional, x, rule);
      const value = Math.ceil(valueAt(x, s));
      subproblem.spend(10 * fractional.length);
      x = this.step(s, value, lastWork);
      if (x === "pruned") x = this.step(negated(s), 1 - value, lastWork);
    }
  }

  private step(s: number, value: number, lastWork: number): Float64Array | "pruned" | "failed" {
    const { subproblem } = this;
    const { level } = subproblem.domain;
    const work = Math.max(0, lastWork - subproblem.work);
    const outcome = subproblem.decide(s, value) ? subproblem.solve({ work }) : undefined;
    if (outcome && !isPruned(outcome)) return outcome.status === "optimal" ? outcome.x : "failed";
    subproblem.domain.backtrack(level);
    return "pruned";
  }
}

/** The signed variable to round up. */
function cheapestRounding(fractional: number[], x: Float64Array, rule: DivingRule): number {
  let [best, least] = [plus(fractional[0]), Infinity];
  for (const j of fractional) {
    const down = Math.floor(x[j]) - x[j];
    const ifDown = rule(j, down, x[j]);
    const ifUp = rule(j, down + 1, x[j]);
    if (Math.min(ifDown, ifUp) >= least) continue;
    [best, least] = [ifUp <= ifDown ? plus(j) : minus(j), Math.min(ifDown, ifUp)];
  }
  return best;
}
