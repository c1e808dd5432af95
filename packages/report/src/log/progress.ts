import type { PlainEvent } from "@qp/core";
import { boundText, counted, general, grouped, percent, scientific } from "../text/numbers.js";
import { METHOD_NAMES } from "../wording.js";

/**
 * Where the solve stands, in one short line with what matters most first; or undefined if the
 * event does not say.
 */
export function progressText(event: PlainEvent): string | undefined {
  switch (event.type) {
    case "begin":
      return event.integers > 0
        ? "starting the search"
        : `starting the ${METHOD_NAMES[event.method]} method`;
    case "dense-iteration":
    case "sparse-iteration": {
      const { iteration, violations, infeasibility, objective, algorithm } = event;
      const parts = [`iteration ${grouped(iteration)}`];
      if (violations === 0 || algorithm === "dual")
        parts.push(`objective ${general(objective, 9)}`);
      if (violations > 0)
        parts.push(`${grouped(violations)} violated by ${general(infeasibility, 3)}`);
      return parts.join("  ");
    }
    case "interior-iteration": {
      const residual = scientific(Math.max(event.primalResidual, event.dualResidual), 0);
      return `iteration ${event.iteration}  objective ${general(event.objective, 9)}  residual ${residual}  mu ${scientific(event.complementarity, 0)}`;
    }
    case "search-progress":
    case "search-solution": {
      const { objective, bound, gap, nodes, open } = event;
      const best = Number.isNaN(objective)
        ? "no solution yet"
        : `gap ${percent(gap) || "inf"}  best ${general(objective, 8)}`;
      const proven = Number.isFinite(bound) ? `  bound ${boundText(bound, objective, 8)}` : "";
      return `${best}${proven}  ${counted(nodes, "node")}, ${grouped(open)} open`;
    }
    default:
      return undefined;
  }
}
