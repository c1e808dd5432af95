// Conditions z = v ⇒ x = 0 that no row expresses. Once z is fixed, propagation fixes x. So an optimum
// that breaks one is excluded by branching on z, although z is whole there.
import { minus, plus } from "@qp/propagation/internal";
import type { ZeroCondition } from "../omitted.js";
import { literalOf } from "../propagators/zero-conditions.js";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import type { Child, ConstraintHandler, Enforcement } from "./handler.js";

export class ZeroConditions implements ConstraintHandler {
  readonly name = "logic";

  constructor(private readonly subproblem: Subproblem) {}

  isSatisfied({ x }: Optimum): boolean {
    return this.mostViolated(x) === undefined;
  }

  enforce({ x }: Optimum): Enforcement {
    const violated = this.mostViolated(x);
    // Propagation has fixed the control of every condition that was broken.
    if (violated === undefined) return { bounds: [] };
    const { control, value } = violated;
    const child = (bounds: number[]): Child => ({
      bounds,
      bound: -Infinity,
      distance: 0,
      estimate: 0,
    });
    const other = value === 1 ? [minus(control), 0] : [plus(control), 1];
    return { children: [child(literalOf(control, value)), child(other)] };
  }

  /** The controls are integers, so integrality splits on them. */
  splitAnyway(): undefined {
    return undefined;
  }

  private mostViolated(x: Float64Array): ZeroCondition | undefined {
    const { domain, model, run } = this.subproblem;
    let [worst, most]: [ZeroCondition | undefined, number] = [
      undefined,
      run.strategy.feasibilityTolerance,
    ];
    for (const condition of model.omitted.conditions) {
      const { control, value, column } = condition;
      if (Math.round(x[control]) !== value || domain.isFixed(control)) continue;
      if (Math.abs(x[column]) > most) [worst, most] = [condition, Math.abs(x[column])];
    }
    this.subproblem.spend(model.omitted.conditions.length);
    return worst;
  }
}
