// A shared search on one thread, in a fixed order: it lends to three borrowers after every node, and
// takes the leftovers back late.
import type { IntegerSettings, Problem, Result } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { Borrower } from "../sharing/borrower.js";
import { SharedSearch } from "../sharing/shared-search.js";
import type { Groundwork, Leftover } from "../sharing/terms.js";

interface Mishaps {
  /** What happens to a leftover on its way back. */
  tamper?(leftover: Leftover): Leftover | undefined;
  /** The chance that a borrower is stopped, each time it asks. */
  stops?: number;
}

/** `elsewhere` is the number of nodes that the borrowers solved. */
export function solveShared(
  problem: Problem,
  settings: IntegerSettings = {},
  { tamper = (leftover): Leftover => leftover, stops = 0 }: Mishaps = {},
): { result: Result; elsewhere: number } {
  const random = seededRandom(1);
  const search = new SharedSearch(problem, settings);
  const borrowers = [0, 1, 2].map(() => new Map<Groundwork, Borrower>());
  const returning: (() => void)[] = [];
  for (let loans = 0, elsewhere = 0; ;) {
    const outcome = search.advance(0);
    if (typeof outcome === "object") return { result: outcome, elsewhere };
    if (outcome === "idle" || returning.length === 3) returning.shift()?.();
    const lent = outcome === "busy" && search.lend({ shares: 2, seconds: Infinity, nodes: 20 });
    if (!lent) continue;
    const { groundwork, assignment } = lent;
    const known = borrowers[loans++ % 3];
    const borrower =
      known.get(groundwork) ?? new Borrower(structuredClone(groundwork), () => random() < stops);
    known.set(groundwork, borrower);
    const leftover = borrower.explore(structuredClone(assignment));
    elsewhere += leftover?.nodes ?? 0;
    returning.push(() => lent.end(leftover && tamper(structuredClone(leftover))));
  }
}
