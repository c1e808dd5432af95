// How fast the calling thread gets through the tree, by which tasks are sized.
import type { PausableSearch } from "@qp/branch-bound/internal";

/** The mean forgets all but about this many of the latest slices. */
const MEMORY = 20;

export class Throughput {
  /** The time spent in the tree. The first slice, which solves the root, does not count. */
  seconds = 0;
  private recentSeconds = 0;
  private recentNodes = 0;

  get secondsPerNode(): number {
    return this.recentSeconds / Math.max(1, this.recentNodes);
  }

  /** Advances the search by one slice. */
  measure(search: PausableSearch, seconds: number): ReturnType<PausableSearch["advance"]> {
    const [started, before] = [performance.now(), search.nodes];
    const outcome = search.advance(seconds);
    if (before === 0) return outcome;
    const spent = (performance.now() - started) / 1000;
    this.seconds += spent;
    this.recentSeconds += spent - this.recentSeconds / MEMORY;
    this.recentNodes += search.nodes - before - this.recentNodes / MEMORY;
    return outcome;
  }
}
