// What each part of a search has cost and achieved.
import type { SearchPart } from "@qp/core";
import type { Domain } from "@qp/propagation/internal";

export class Statistics {
  private readonly byName = new Map<string, SearchPart>();
  private domain: Domain | undefined;

  /** The record of a part, for that part's caller to add to. */
  of(kind: SearchPart["kind"], name: string): SearchPart {
    const key = `${kind} ${name}`;
    let part = this.byName.get(key);
    if (part === undefined) {
      part = { kind, name, calls: 0, work: 0, bounds: 0, conflicts: 0, cuts: 0, solutions: 0 };
      this.byName.set(key, part);
    }
    return part;
  }

  /** The counts of this domain's propagators are to be included. It takes the place of the last one. */
  watch(domain: Domain | undefined): void {
    const { propagators = [], counts = [] } = this.domain ?? {};
    propagators.forEach(({ name }, k) => {
      const part = this.of("propagator", name);
      for (const figure of ["calls", "work", "bounds", "conflicts"] as const) {
        part[figure] += counts[k][figure];
      }
    });
    this.domain = domain;
  }

  /** The parts that have run, at the end of the search. */
  list(): SearchPart[] {
    this.watch(undefined);
    return [...this.byName.values()].filter(({ calls }) => calls > 0).map((part) => ({ ...part }));
  }
}
