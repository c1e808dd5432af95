// Large neighbourhood search: fixes most of the integers, and searches the rest as a problem of its
// own. The share that stays free grows when such a search ends early, and shrinks when it does not.
import type { Domain } from "@qp/propagation/internal";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import type { Plan } from "../tree/plan.js";
import type { Heuristic } from "./heuristic.js";
import type { Neighbourhood, Proposal } from "./neighbourhoods.js";

/**
 * The ratio of free integers to fixed ones: at first, and at most. It may grow large, since in some models
 * fixing the few that are not zero settles nearly all the others.
 */
const FIRST_ODDS = 3 / 7;
const MOST_ODDS = 100;
/** A search that ends within this fraction of its work was far too easy, and moves the odds twice. */
const TRIVIAL = 0.1;
/** A search gets at least this much work, and this many passes over the whole model more. */
const LEAST_WORK = 4e6;
const LEAST_PASSES = 600;
/** Each search that finds nothing raises the work of the next by this factor. */
const GROWTH = 1.15;

export class LargeNeighbourhood implements Heuristic {
  readonly name: string;
  readonly share = 0.04;
  private odds = FIRST_ODDS;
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
    const { cuts } = subproblem.relaxation.rows;
    const report = this.subSearch({ model: part, heuristic: name, cuts, work }, pseudocosts);
    subproblem.spend(report.work);
    const hasImproved = run.incumbent.solutions > solutions;
    const step = 1 + Math.max(0.13, 0.8 / Math.sqrt(++this.calls));
    const steps = report.work < TRIVIAL * work ? 2 : 1;
    if (report.isComplete) this.odds = Math.min(MOST_ODDS, this.odds * step ** steps);
    else if (!hasImproved) this.odds /= step;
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
      if (free <= this.odds * (open.length - free)) break;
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
