// Gives the local search its share of the effort. It begins before the relaxation is solved, as
// feasibility jump, and later goes on from each better solution that another part finds.
import { LocalSearch } from "../local-search/local-search.js";
import type { SearchModel } from "../search-model.js";
import type { Optimum } from "../search-relaxation.js";
import type { Subproblem } from "../subproblem.js";
import type { Heuristic } from "./heuristic.js";

/** The shares for a model that suits it, and for one in which it only seeks a first solution. */
const SHARE = 0.08;
const FIRST_SOLUTION_SHARE = 0.03;
/** Its moves are far cheaper than the nodes of a tree of QPs. */
const QUADRATIC_SHARE = 0.3;
/** A model suits it if it has no more than this many linking variables for each integer. */
const MOST_LINKING = 0.5;
/** The first call gets the work of this many passes over the model, and each later one more. */
const FIRST_PASSES = 30;
const GROWTH = 1.5;
/** Solutions are offered, and the limits are looked at, after this much work. */
const SLICE = 1e6;
/** One of its steps takes about as long as touching this many entries elsewhere. */
const WORK_PER_STEP = 2;

/**
 * The number of continuous variables that link rows. Most are flows or stocks, which can move only
 * along whole paths, and a relaxation moves them far better.
 */
function countLinking({ problem: { n, A }, isInteger, isImplied }: SearchModel): number {
  let count = 0;
  for (let j = 0; j < n; j++)
    if ((!isInteger[j] || isImplied[j]) && A.colStart[j + 1] - A.colStart[j] > 1) count++;
  return count;
}

/** Whether moves of a few variables at a time can take the model from one solution to another. */
export function suitsLocalSearch(model: SearchModel): boolean {
  return countLinking(model) <= MOST_LINKING * model.branchable.length;
}

export class FeasibilityJump implements Heuristic {
  readonly name = "local search";
  readonly seesOnlyModel = true;
  readonly share: number;
  readonly penalty: number | undefined;
  private readonly isSuited: boolean;
  private search: LocalSearch | undefined;
  private work: number;
  private calls = 0;
  /** The number of the incumbent's solutions when the search last had the best. */
  private solutionsSeen = 0;

  constructor(private readonly subproblem: Subproblem) {
    const { problem, size } = subproblem.model;
    // With no rows to weigh, a quadratic objective is better left to annealing.
    this.isSuited = suitsLocalSearch(subproblem.model) && !(problem.H && problem.m === 0);
    const share = subproblem.relaxation.isQuadratic ? QUADRATIC_SHARE : SHARE;
    this.share = this.isSuited ? share : FIRST_SOLUTION_SHARE;
    // On a linear objective it finds what it can early on, and its calls soon grow long.
    this.penalty = problem.H ? undefined : 1 / GROWTH;
    const isReadable = problem.H === undefined || "values" in problem.H;
    this.work = isReadable ? FIRST_PASSES * size : Infinity;
  }

  leastWork(): number {
    return this.isSuited || !this.subproblem.run.incumbent.x ? this.work : Infinity;
  }

  run(work: number, optimum: Optimum | undefined): void {
    const { subproblem } = this;
    const { model, run } = subproblem;
    const started = this.search?.work ?? 0;
    const search = this.prepare(optimum);
    const end = search.work + work / WORK_PER_STEP;
    let improved = false;
    while (search.work < end && !search.isFinished && !run.mustEnd()) {
      if (!search.run(Math.min(SLICE, end - search.work))) continue;
      improved = true;
      if (search.bestObjective <= subproblem.cutoff) subproblem.offer(search.best, this.name);
      this.solutionsSeen = run.incumbent.solutions;
      if (optimum && !subproblem.mayImprove(optimum.bound)) break;
    }
    // The continuous variables are seldom at their best for the integers. But where they link many
    // rows, solving for them could take as long as the root, which comes first.
    const mayResolve = model.branchable.length < model.problem.n && (this.isSuited || optimum);
    if (improved && mayResolve && !run.mustEnd()) subproblem.offer(search.best, this.name, true);
    subproblem.spend(WORK_PER_STEP * (search.work - started));
    this.work *= GROWTH;
  }

  /** The search, set on the best solution if that is new to it, or at times on the optimum if there is none. */
  private prepare(optimum: Optimum | undefined): LocalSearch {
    const { model, run } = this.subproblem;
    const { incumbent } = run;
    const seed = run.strategy.seed + incumbent.solutions;
    const search = (this.search ??= new LocalSearch(model.problem, seed, model.objectiveStep));
    const best =
      incumbent.solutions === this.solutionsSeen ? undefined : this.subproblem.bestPoint();
    this.solutionsSeen = incumbent.solutions;
    if (best) search.adopt(best, incumbent.objective);
    else if (optimum && incumbent.x === undefined && this.calls++ % 2 === 0)
      search.startFrom(optimum.x);
    return search;
  }
}
