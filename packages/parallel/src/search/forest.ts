// The coordinator's account of a search, as a minimization. Invariant: any solution better than the
// best lies in a subtree that is waiting, in one that is on loan, or above a bound that was noted.
// A loan ends only when its leftover has come back, so a lost task is never counted as searched.
import type { Leftover, SharedOutcome, Subtree } from "@qp/branch-bound";
import type { Status } from "@qp/core";

export class Forest {
  best: Leftover["solution"];
  nodes = 0;
  iterations = 0;

  /** In decreasing order of bound, so that the most promising are at the end. */
  private waiting: Subtree[] = [];
  /** Until the opening comes back, the whole tree is on loan. */
  private readonly whole: Subtree[] = [{ bound: -Infinity, depth: 0, changes: [] }];
  private readonly loans = new Set([this.whole]);
  /** The least bound of the nodes that were dropped within the gap or given up, by the reason. */
  private readonly noted = new Map<Status, number>();

  get size(): number {
    return this.waiting.length;
  }

  get open(): number {
    return [...this.loans].reduce((sum, loan) => sum + loan.length, this.size);
  }

  /** Of the most promising subtree that is waiting. */
  get depth(): number {
    return this.waiting.at(-1)?.depth ?? 0;
  }

  get cutoff(): number {
    return this.best?.objective ?? Infinity;
  }

  get bound(): number {
    const open = [this.waiting.at(-1), ...[...this.loans].map((loan) => loan[0])];
    return Math.min(...open.map((subtree) => subtree?.bound ?? Infinity), ...this.noted.values());
  }

  /** Lends up to `count` subtrees: every `stride`-th from the best on, so that all get good ones. */
  lend(count: number, stride: number): Subtree[] {
    const top = this.waiting.splice(Math.max(0, this.size - count * stride)).reverse();
    const loan = top.filter((_, k) => k % stride === 0);
    for (let k = top.length - 1; k > 0; k--) if (k % stride !== 0) this.waiting.push(top[k]);
    this.loans.add(loan);
    return loan;
  }

  /** Takes in what a spell left of a loan, or what the opening left. True if the best improved. */
  takeBack(leftover: Leftover, loan = this.whole): boolean {
    const { solution, obstacle = "optimal", bound } = leftover;
    this.loans.delete(loan);
    this.nodes += leftover.nodes;
    this.iterations += leftover.iterations;
    this.noted.set(obstacle, Math.min(bound, this.noted.get(obstacle) ?? Infinity));
    const improved = solution !== undefined && solution.objective < this.cutoff;
    if (improved) this.best = solution;

    const all = this.waiting
      .concat(leftover.subtrees)
      .sort((a, b) => b.bound - a.bound || a.depth - b.depth);
    const first = all.findIndex((subtree) => subtree.bound < this.cutoff);
    this.waiting = first < 0 ? [] : all.slice(first);
    return improved;
  }

  /** `ending` is the status if the search was cut short. */
  outcome(ending: Status): SharedOutcome {
    const { nodes, iterations, bound, cutoff } = this;
    const [obstacle] =
      [...this.noted].find(([reason, least]) => reason !== "optimal" && least < cutoff) ?? [];
    const status = this.open > 0 || obstacle === "stopped" ? ending : (obstacle ?? "optimal");
    return { status, bound, x: this.best?.x, nodes, iterations };
  }
}
