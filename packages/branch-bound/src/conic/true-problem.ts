// A model's omitted cones put back into its problem, for a solver that takes them.
import type { Cone } from "@qp/core";
import { joined, ValidProblem } from "@qp/core/internal";
import { NONE } from "@qp/propagation/internal";
import type { SearchModel } from "../search-model.js";
import { listOfRows } from "../separators/relaxation-rows.js";
import { rowsOf } from "../separators/row.js";
import { valueOf, type AffineCone, type Member } from "./affine-cone.js";

export interface TrueProblem {
  /** The model's variables come first, then one for each member that is not a variable itself. */
  problem: ValidProblem;
  /** A point of the model, with the values of those. */
  extend(x: Float64Array): Float64Array;
}

export function trueProblem(model: SearchModel, given: readonly AffineCone[]): TrueProblem {
  const { n, c, lower, upper } = model.problem;
  const added: Member[] = [];
  const cones = given.map(({ type, head, tail }): Cone => {
    const columns = new Set<number>();
    for (const member of [...head, ...tail]) {
      const isVariable = member.scale === 1 && member.shift === 0 && !columns.has(member.column);
      columns.add(isVariable ? member.column : n + added.push(member) - 1);
    }
    return { type, columns: [...columns] };
  });
  const rows = listOfRows(rowsOf(model), n + added.length);
  added.forEach(({ column, scale, shift }, k) => {
    if (column === NONE) return;
    rows.put(column, -scale);
    rows.put(n + k, 1);
    rows.endRow(shift, shift);
  });
  const bounds = (none: number): number[] =>
    added.map(({ column, shift }) => (column === NONE ? shift : none));
  const problem = new ValidProblem({
    ...model.problem,
    ...rows.parts(),
    c: joined(c, new Float64Array(added.length)),
    lower: joined(lower, bounds(-Infinity)),
    upper: joined(upper, bounds(Infinity)),
    cones,
  });
  return {
    problem,
    extend: (x) =>
      joined(
        x,
        added.map((member) => valueOf(member, x)),
      ),
  };
}
