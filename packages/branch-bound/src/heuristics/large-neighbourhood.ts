// Large neighbourhood search: fixes most of the integers, and searches the rest as a problem of its
// own. The share that stays free grows when such a search ends early, and shrinks when it does not.
import type { Domain } from "@qp/propagation/internal";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import type { Plan } from "../tree/plan.js";
import type { Heuristic } from "./heuristic.js";
import type { Neighbourhood, Proposal } from "./neighbourhoods.js";

const FIRST_FREE_SHARE = 0.4;
const MOST_FREE_SHARE = 0.7;
/** A search gets at least this much work, and this many passes over the whole model more. */
const LEAST_WORK = 2e6;
const LEAST_PASSES = 300;
/** Each search that finds nothing raises the work of the next by this factor. */
const GROWTH = 1.15;

export class LargeNeighbourhood implements Heuristic {
  readonly name: string;
  readonly share = 0.025;
  private freeShare = FIRST_FREE_SHARE;
  private calls = 0;
  private work: number;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly neighbourhood: Neighbourhood,
    private readonly subSearch: Required<Plan>["subSearch"],
  ) {
    this.name = neighbourhood.name;
    this.work = LEAST_WORK + LEAST_PASSES * subproblem.model.size;
  }

  leastWork(optimum: Optimum | undefined): number {
    const lacksSolution = this.neighbourhood.needsSolution && !this.subproblem.run.incumbent.x;
    return optimum === undefined || lacksSolution ? Infinity : this.work;
  }

  run(work: number, optimum: Optimum): void {
    const { subproblem, name } = this;
    const { model, run, pseudocosts } = subproblem;
    const domain = subproblem.scratchDomain();
    if (domain === undefined) return;
    this.restrict(
      domain,
      this.neighbourhood.propose(subproblem, optimum, subproblem.bestPoint() ?? optimum.x),
    );
    const part = model.within(domain);
    domain.backtrack(0);

    const { solutions } = run.incumbent;
    const report = this.subSearch({ model: part, heuristic: name, work }, pseudocosts);
    subproblem.spend(report.work);
    const hasImproved = run.incumbent.solutions > solutions;
    const step = 1 + Math.max(0.1, 0.6 / Math.sqrt(++this.calls));
    if (report.isComplete) this.freeShare = Math.min(MOST_FREE_SHARE, this.freeShare * step);
    else if (!hasImproved) this.freeShare /= step;
    if (!hasImproved) this.work *= GROWTH;
  }

  /** Fixes variables in turn, and propagates. One that cannot take its value is passed over. */
  private restrict(domain: Domain, { target, rank }: Proposal): void {
    const { model } = this.subproblem;
    const { trail, lower, upper } = domain;
    const open = model.branchable.filter((j) => !domain.isFixed(j));
    const ranks = new Float64Array(lower.length);
    for (const j of open) ranks[j] = rank(j);
    open.sort((i, j) => ranks[i] - ranks[j]);
    this.subproblem.spend(40 * open.length);

    const isFree = new Uint8Array(lower.length);
    for (const j of open) isFree[j] = 1;
    let free = open.length;
    for (const j of open) {
      if (free <= this.freeShare * open.length) break;
      const value = Math.round(target[j]);
      if (isFree[j] === 0 || value < lower[j] || value > upper[j]) continue;
      const [{ level }, start] = [domain, trail.length];
      domain.openLevel();
      if (!(domain.fix(j, value) && domain.propagate())) domain.backtrack(level);
      for (let p = start; p < trail.length; p++) {
        const k = trail.variable[p] >> 1;
        if (isFree[k] === 1 && domain.isFixed(k)) [isFree[k], free] = [0, free - 1];
      }
    }
  }
}
