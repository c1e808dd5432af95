// What holds for the whole tree: the root's cuts, and the bounds that its reduced costs give as the
// cutoff falls. When those have fixed many variables, the search is better started again.
import { CuttingPlanes } from "../cuts/cutting-planes.js";
import type { Model } from "../model.js";
import type { Subproblem } from "../subproblem.js";
import { boundsFromReducedCosts, type Optimum } from "./reduced-cost-fixing.js";

const WIDE = 20;

export class Root {
  planes: CuttingPlanes | undefined;
  /** The relaxation is new, or has new cuts, since its optimum was last remembered. */
  isFresh = true;
  private optimum: Optimum | undefined;
  private lastCutoff = Infinity;

  constructor(private readonly subproblem: Subproblem) {}

  get wantsCuts(): boolean {
    const { run, relaxation } = this.subproblem;
    return run.strategy.cuts && relaxation.cuts !== undefined && this.planes === undefined;
  }

  /** With many variables to a row, a solution and the reduced costs fix most, so cuts can wait. */
  get isWide(): boolean {
    const { n, m } = this.subproblem.model.problem;
    return n > WIDE * m + 1000;
  }

  /** False if that shows that there is no point. */
  addCuts(rounds: number): boolean {
    const { cuts } = this.subproblem.relaxation;
    this.isFresh = true;
    this.planes = cuts && new CuttingPlanes(this.subproblem, cuts);
    return this.planes?.tighten(rounds) ?? true;
  }

  remember({ objective, x, columnDual }: Optimum): void {
    this.isFresh = false;
    this.optimum = { objective, x: x.slice(), columnDual: columnDual.slice() };
    this.lastCutoff = this.subproblem.cutoff;
  }

  /** Whether the cutoff has fallen since the reduced costs were last used. */
  get hasNews(): boolean {
    return this.subproblem.run.strategy.propagation && this.subproblem.cutoff < this.lastCutoff;
  }

  /** The bounds that now follow, for a domain that stands at the root. */
  news(): number[] {
    const { cutoff, domain } = this.subproblem;
    this.lastCutoff = cutoff;
    return this.optimum ? boundsFromReducedCosts(this.optimum, cutoff, domain) : [];
  }

  /** The share of the integers that the domain fixes. */
  fixedShare(): number {
    const { domain, model } = this.subproblem;
    const { integer, lower, upper } = model.problem;
    return integer.filter((j) => domain.isFixed(j) && lower[j] < upper[j]).length / integer.length;
  }

  /** The model with the cuts and the bounds of a domain that stands at the root. */
  tightenedModel(): Model {
    const { domain, model } = this.subproblem;
    return (this.planes?.model ?? model).with({ lower: domain.lower, upper: domain.upper });
  }
}
