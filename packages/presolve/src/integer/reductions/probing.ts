// Sets each binary variable both ways, and propagates. A way that fails fixes the variable; a bound
// that both ways give holds always; a variable that each way fixes is a function of the binary; and a
// row of the binary's that one way leaves slack is tightened by that slack.
import { columnOf, minus, negated, plus, type Domain } from "@qp/propagation/internal";
import { Infeasible, type IntegerProblem } from "../integer-problem.js";
import { Snapshot } from "../snapshot.js";
import { aggregate, type Aggregation } from "./aggregation.js";
import { liftRows } from "./lifting.js";

/** Probing may read the matrix this many times over, and more for each deduction, up to a cap. */
const PASSES = 30;
const PASSES_PER_DEDUCTION = 2;
const LEAST_WORK = 2e5;
const MOST_WORK = 3e7;

export function probe(problem: IntegerProblem): void {
  const { probes, matrix } = problem;
  const order: number[] = [];
  for (let j = 0; j < probes.length; j++)
    if (problem.isActive(j) && problem.isBinary(j)) order.push(j);
  if (order.length === 0) return;
  const { length } = matrix.columns;
  order.sort((j, k) => probes[j] - probes[k] || length[k] - length[j]);

  const probing = new Probing(problem);
  const { domain, place } = probing.snapshot;
  for (const j of order) {
    const passes = PASSES + PASSES_PER_DEDUCTION * probing.deductions;
    if (domain.work > Math.min(MOST_WORK, LEAST_WORK + passes * matrix.entries)) break;
    const work = domain.work;
    probing.probe(place[j]);
    probes[j]++;
    problem.spend(domain.work - work);
  }
  probing.apply();
}

class Probing {
  readonly snapshot: Snapshot;
  deductions = 0;
  private readonly domain: Domain;
  private readonly aggregations: Aggregation[] = [];
  private readonly isAggregated: Uint8Array;
  /** The bounds that followed from the upper value of the binary `probedBy[s]`. */
  private readonly boundIfUp: Float64Array;
  private readonly probedBy: Int32Array;

  constructor(private readonly problem: IntegerProblem) {
    this.snapshot = new Snapshot(problem);
    this.domain = this.snapshot.domain;
    this.snapshot.attachRows();
    if (!this.domain.propagate()) throw new Infeasible();
    const n = this.snapshot.columns.length;
    this.isAggregated = new Uint8Array(n);
    this.boundIfUp = new Float64Array(2 * n);
    this.probedBy = new Int32Array(2 * n).fill(-1);
  }

  /** Probes variable z of the snapshot. */
  probe(z: number): void {
    const { domain, boundIfUp, probedBy } = this;
    const { trail, bound } = domain;
    if (!domain.isBinary(z) || this.isAggregated[z] === 1) return;
    const start = trail.length;
    if (!this.attempt(plus(z))) return;
    for (let p = start; p < trail.length; p++) {
      boundIfUp[trail.variable[p]] = trail.value[p];
      probedBy[trail.variable[p]] = z;
    }
    domain.backtrack(0);
    if (!this.attempt(minus(z))) return;

    const common: number[] = [];
    for (let p = start; p < trail.length; p++) {
      const s = trail.variable[p];
      if (probedBy[s] === z) common.push(s, Math.min(bound[s], boundIfUp[s]));
      if (probedBy[negated(s)] === z) this.noteIfAggregated(columnOf(s), z);
    }
    domain.backtrack(0);
    if (common.length === 0) return;
    if (!domain.assumeAll(common) || !domain.propagate()) throw new Infeasible();
    this.countFixings(start);
  }

  /** Carries the findings over to the problem. */
  apply(): void {
    const { problem, domain } = this;
    for (const aggregation of this.aggregations) aggregate(problem, aggregation);
    this.snapshot.columns.forEach((j, k) => {
      if (problem.columnRemoved[j] === 1) return;
      problem.limitTo(plus(j), domain.greatest(plus(k)));
      problem.limitTo(minus(j), domain.greatest(minus(k)));
    });
  }

  /** Sets a literal true. If no point is left, sets it false for good and returns false. */
  private attempt(s: number): boolean {
    const { domain } = this;
    const start = domain.trail.length;
    if (domain.decide(s, domain.greatest(s))) {
      this.deductions += liftRows(this.problem, this.snapshot, s);
      return true;
    }
    domain.backtrack(0);
    if (!domain.assume(negated(s), domain.greatest(negated(s))) || !domain.propagate())
      throw new Infeasible();
    this.countFixings(start);
    return false;
  }

  private countFixings(start: number): void {
    const { domain } = this;
    for (let p = start; p < domain.trail.length; p++) {
      if (domain.isFixed(columnOf(domain.trail.variable[p]))) this.deductions++;
    }
  }

  /** While z is at its lower value: notes variable k, if both values of z fix it. */
  private noteIfAggregated(k: number, z: number): void {
    const { domain, boundIfUp, probedBy } = this;
    if (k === z || this.isAggregated[k] === 1 || !domain.isFixed(k)) return;
    const ifUp = (s: number): number => (probedBy[s] === z ? boundIfUp[s] : domain.globalBound[s]);
    const atLower = domain.lower[k];
    const atUpper = ifUp(plus(k));
    if (atUpper !== -ifUp(minus(k)) || atUpper === atLower) return;
    const { columns } = this.snapshot;
    this.aggregations.push({ j: columns[k], z: columns[z], atLower, atUpper });
    this.isAggregated[k] = 1;
    this.deductions++;
  }
}
