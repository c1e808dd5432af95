// What is left of the problem, renumbered into the compact arrays that propagation works on.
import { transpose } from "@qp/core/internal";
import {
  Domain,
  inequalitiesOf,
  LinearPropagator,
  type Inequalities,
} from "@qp/propagation/internal";
import { gather, placesOf, smallerMatrix, survivors } from "../smaller-problem.js";
import type { IntegerProblem } from "./integer-problem.js";

export class Snapshot {
  /** The problem's column for each variable here, and the reverse. */
  readonly columns: Int32Array;
  readonly place: Int32Array;
  readonly inequalities: Inequalities;
  readonly domain: Domain;

  constructor(private readonly problem: IntegerProblem) {
    const { lower, upper, integer, columnRemoved } = problem;
    const columns = (this.columns = survivors(columnRemoved));
    this.place = placesOf(columns, columnRemoved.length);
    const rows = survivors(problem.rowRemoved);
    const byRows = transpose(smallerMatrix(problem, rows, columns, this.place));
    const [rowLower, rowUpper] = [gather(problem.rowLower, rows), gather(problem.rowUpper, rows)];
    this.inequalities = inequalitiesOf(byRows, rowLower, rowUpper);
    const isInteger = Uint8Array.from(columns, (j) => integer[j]);
    this.domain = new Domain(gather(lower, columns), gather(upper, columns), isInteger);
    problem.spend(3 * problem.matrix.entries);
  }

  attachRows(): void {
    const { domain, inequalities, problem } = this;
    domain.attach(new LinearPropagator("rows", domain, inequalities, problem.tolerance));
  }
}
