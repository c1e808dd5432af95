// Independent components: parts of a model that share no row and no term of H. One tree over all of them
// is the product of their own trees, so the smaller ones are searched apart, and then fixed.
import { independentComponents, type Component } from "@qp/presolve/internal";
import { Run } from "./run.js";
import { SearchModel } from "./search-model.js";
import type { Ending } from "./tree/plan.js";

/** The whole model gets this many nodes first, since many models need no more. */
const PLAIN_NODES = 50;
/** A component's search may take this many nodes. After one that needs more, the rest stay together. */
const MOST_NODES = 5000;

export class Components {
  /** The node of the whole model's tree at which searching them apart is worth a restart. */
  readonly restartAt = PLAIN_NODES;

  private constructor(private readonly smaller: Component[]) {}

  /** Undefined unless at least two components have integers. */
  static of({ problem }: SearchModel): Components | undefined {
    const parts = independentComponents(problem).filter((part) => part.problem.integer.length > 0);
    parts.sort((a, b) => a.problem.integer.length - b.problem.integer.length);
    return parts.length > 1 ? new Components(parts.slice(0, -1)) : undefined;
  }

  /**
   * Fixes the variables of each component that `search` solves. `model` is the whole, perhaps with
   * tighter bounds by now. Undefined if a component has no integer point within them.
   */
  solve(
    model: SearchModel,
    run: Run,
    search: (part: SearchModel, run: Run) => Ending,
  ): SearchModel | undefined {
    const [lower, upper] = [model.problem.lower.slice(), model.problem.upper.slice()];
    const [rowLower, rowUpper] = [model.problem.rowLower.slice(), model.problem.rowUpper.slice()];
    const strategy = { ...run.strategy, gap: 0, nodeLimit: MOST_NODES };
    for (const { problem, columns, rows } of this.smaller) {
      const part = new SearchModel(problem).with({
        lower: Float64Array.from(columns, (j) => lower[j]),
        upper: Float64Array.from(columns, (j) => upper[j]),
      });
      const inner = new Run(part, 1, {}, strategy, run.subsolver, run.budget);
      const { status } = search(part, inner);
      run.iterations += inner.allIterations;
      run.countNodes(inner.nodes);
      if (status !== "optimal") break;
      const { x } = inner.incumbent;
      if (x === undefined) return undefined;
      columns.forEach((j, k) => (lower[j] = upper[j] = x[k]));
      // The point has been judged, and presolve is not to judge it again by a rule of its own.
      for (const i of rows) [rowLower[i], rowUpper[i]] = [-Infinity, Infinity];
    }
    return model.with({ lower, upper, rowLower, rowUpper });
  }
}
