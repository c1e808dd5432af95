// Propagates z = v ⇒ x = 0 both ways: z = v fixes x, and a bound that keeps x from 0 gives z its other value.
import { columnOf, minus, negated, NONE, plus } from "@qp/propagation/internal";
import type { Domain, Propagator, Reason } from "@qp/propagation/internal";
import type { ZeroCondition } from "../omitted.js";

/** The bound s ≥ least that says that a binary has this value. */
export function literalOf(control: number, value: 0 | 1): [s: number, least: number] {
  return value === 1 ? [plus(control), 1] : [minus(control), 0];
}

export class ZeroConditionPropagator implements Propagator {
  readonly name = "logic";
  /** The conditions in which each variable has a part. */
  private readonly watchers: (number[] | undefined)[];
  /** How much of the trail it has seen; NONE until it has looked at every condition at the root. */
  private seen = NONE;

  constructor(
    private readonly domain: Domain,
    private readonly conditions: readonly ZeroCondition[],
    private readonly tolerance: number,
  ) {
    this.watchers = Array.from(domain.lower, () => undefined);
    conditions.forEach(({ control, column }, k) => {
      (this.watchers[control] ??= []).push(k);
      (this.watchers[column] ??= []).push(k);
    });
  }

  propagate(): boolean {
    const { domain, watchers } = this;
    if (this.seen === NONE) {
      if (!this.conditions.every((_, k) => this.examine(k))) return false;
      if (domain.level > 0) return true;
      this.seen = 0;
    }
    for (; this.seen < domain.trail.length; this.seen++) {
      const watching = watchers[columnOf(domain.trail.variable[this.seen])];
      domain.work++;
      if (watching && !watching.every((k) => this.examine(k))) return false;
    }
    return true;
  }

  /** A cause is twice the condition's index, plus 1 if it concerns −x rather than x. */
  explain(cause: number, s: number, _: number, position: number, reason: Reason): void {
    const { control, value, column } = this.conditions[cause >> 1];
    const side = plus(column) + (cause & 1);
    if (s === NONE || columnOf(s) === column) reason.add(...literalOf(control, value));
    if (s === NONE || columnOf(s) === control) {
      reason.add(side, this.domain.boundBefore(side, position));
    }
  }

  undo(position: number): void {
    this.seen = Math.min(this.seen, position);
  }

  private examine(k: number): boolean {
    const { domain, tolerance } = this;
    const { control, value, column } = this.conditions[k];
    const [literal, least] = literalOf(control, value);
    const holds = domain.bound[literal] >= least;
    domain.work += 4;
    for (let side = 0; side < 2; side++) {
      const [s, cause] = [plus(column) + side, 2 * k + side];
      if (domain.bound[s] <= tolerance) continue;
      return holds ? domain.fail(cause) : domain.imply(negated(literal), 1 - least, cause);
    }
    if (!holds) return true;
    // A bound that misses 0 by a rounding error is where x is fixed.
    for (const s of [plus(column), minus(column)]) {
      domain.imply(s, Math.min(0, domain.greatest(s)), 2 * k);
    }
    return true;
  }
}
