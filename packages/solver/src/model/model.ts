// Builds a `Problem` by name. It only keeps lists: every decision is left to `solve`.
import { QpError } from "@qp/core";
import { quote, transpose } from "@qp/core/internal";
import type { Problem, Result, Sense, SolveSettings, Vector } from "@qp/core";
import { solve } from "../solve.js";
import { ColumnList } from "./column-list.js";
import { Constraint } from "./constraint.js";
import { linearNode, nodeOf, Variable, type Condition, type Expression } from "./expression.js";
import { refuseExtra } from "./extra-arguments.js";
import { Node } from "./node.js";
import { objectiveOf } from "./objective.js";
import { requireOwn, Solution } from "./solution.js";

/** The bounds of a variable. As in a `Problem`, an absent bound is no bound. */
export interface Bounds<Value = number> {
  lower?: Value;
  upper?: Value;
}

/** Variables, constraints and an objective, each by name. */
export class Model {
  private readonly columns = new BoundedList("variable");
  private readonly rows = new BoundedList("constraint");
  private readonly rowTerms = new ColumnList();
  private readonly integerColumns: number[] = [];
  private sense: Sense = "minimize";
  private objective = Node.constant(0);

  /** The name appears in reports and files. */
  constructor(private readonly name?: string) {
    refuseExtra("Model", 1, arguments);
    if (name !== undefined) requireName(name, "model");
  }

  /** A continuous variable, which is free unless it is given bounds. */
  variable(name: string, bounds: Bounds = {}): Variable {
    refuseExtra("variable", 2, arguments);
    const { lower = -Infinity, upper = Infinity } = requireBounds(bounds);
    return new Variable(this, name, this.columns.add(name, lower, upper));
  }

  integer(name: string, bounds?: Bounds): Variable {
    refuseExtra("integer", 2, arguments);
    const variable = this.variable(name, bounds);
    this.integerColumns.push(variable.index);
    return variable;
  }

  binary(name: string): Variable {
    refuseExtra("binary", 1, arguments);
    return this.integer(name, { lower: 0, upper: 1 });
  }

  /** `count` variables, named name_0, name_1, …. A bound is one number for all, or one for each. */
  variables(name: string, count: number, bounds: Bounds<number | Vector> = {}): Variable[] {
    refuseExtra("variables", 3, arguments);
    requireName(name, "list of variables");
    if (!Number.isInteger(count) || count < 0) {
      throw new QpError(
        "out-of-range",
        `The count of ${quote(name)} must be a whole number, at least 0.`,
      );
    }
    const { lower, upper } = requireBounds(bounds);
    if ([lower, upper].some((side) => typeof side === "object" && side?.length !== count)) {
      throw new QpError("wrong-length", `The bounds of ${quote(name)} must have ${count} entries.`);
    }
    const at = (side: typeof lower, k: number): number | undefined =>
      typeof side === "object" ? side[k] : side;
    return Array.from({ length: count }, (_, k) =>
      this.variable(`${name}_${k}`, { lower: at(lower, k), upper: at(upper, k) }),
    );
  }

  integers(name: string, count: number, bounds?: Bounds<number | Vector>): Variable[] {
    refuseExtra("integers", 3, arguments);
    const variables = this.variables(name, count, bounds);
    for (const { index } of variables) this.integerColumns.push(index);
    return variables;
  }

  binaries(name: string, count: number): Variable[] {
    refuseExtra("binaries", 2, arguments);
    return this.integers(name, count, { lower: 0, upper: 1 });
  }

  /** Changes the bounds that are given, and keeps the other. */
  setBounds(variable: Variable, bounds: Bounds): void {
    refuseExtra("setBounds", 2, arguments);
    if (!(variable instanceof Variable))
      throw new QpError("wrong-type", "setBounds takes a variable.");
    requireOwn(this, variable.node.model, `The variable ${quote(variable.name)}`);
    const { columns } = this;
    const { index, name } = variable;
    const { lower = columns.lower[index], upper = columns.upper[index] } = requireBounds(bounds);
    columns.set(index, name, lower, upper);
  }

  /** Adds a constraint, as in `constrain("labour", x.plus(y).atMost(4))`. */
  constrain(name: string, condition: Condition): Constraint {
    refuseExtra("constrain", 2, arguments);
    if (condition?.expression === undefined) {
      const message =
        "constrain takes a name, then a condition made by atMost, atLeast, equals or between.";
      throw new QpError("wrong-type", message);
    }
    const node = linearNode(condition.expression, "A constraint");
    requireOwn(this, node.model, `A variable of the constraint ${quote(String(name))}`);
    const { constant, indices, coefficients } = node.expand();
    const index = this.rows.add(name, condition.lower, condition.upper);
    this.rows.lower[index] -= constant;
    this.rows.upper[index] -= constant;
    this.rowTerms.add(indices, coefficients);
    return new Constraint(this, name, index);
  }

  /** Sets the objective, in place of any earlier one. */
  minimize(objective: Expression | number): void {
    refuseExtra("minimize", 1, arguments);
    this.setObjective("minimize", objective);
  }

  maximize(objective: Expression | number): void {
    refuseExtra("maximize", 1, arguments);
    this.setObjective("maximize", objective);
  }

  /** The model as it stands, for any solver or for `writeProblem`. Later changes do not reach it. */
  toProblem(): Problem {
    refuseExtra("toProblem", 0, arguments);
    const { columns, rows, name } = this;
    const n = columns.names.size;
    return {
      sense: this.sense,
      ...objectiveOf(this.objective, n),
      A: transpose(this.rowTerms.matrix(n)),
      rowLower: new Float64Array(rows.lower),
      rowUpper: new Float64Array(rows.upper),
      lower: new Float64Array(columns.lower),
      upper: new Float64Array(columns.upper),
      integer: [...this.integerColumns],
      names: { problem: name, columns: [...columns.names], rows: [...rows.names] },
    };
  }

  solve(settings?: SolveSettings): Solution {
    refuseExtra("solve", 1, arguments);
    return this.solution(solve(this.toProblem(), settings));
  }

  /** Reads by name the result of solving `toProblem()` elsewhere, as with `solveAsync`. */
  solution(result: Result): Solution {
    refuseExtra("solution", 1, arguments);
    const { columns, rows } = this;
    if (result?.x?.length !== columns.names.size || result.rowDual.length !== rows.names.size) {
      throw new QpError("wrong-length", "The result is not of this model as it now stands.");
    }
    return new Solution(this, result, columns.slacks(result.x), rows.slacks(result.rowActivity));
  }

  private setObjective(sense: Sense, objective: Expression | number): void {
    const node = nodeOf(objective, "The objective");
    requireOwn(this, node.model, "A variable of the objective");
    this.objective = node;
    this.sense = sense;
  }
}

function requireName(name: string, kind: string): void {
  if (typeof name !== "string") throw new QpError("wrong-type", `A ${kind} needs a name first.`);
}

/** A misspelt bound would otherwise be no bound. */
function requireBounds<T extends object>(bounds: T): T {
  const isBound = (key: string): boolean => key === "lower" || key === "upper";
  const isRecord = Object.prototype.toString.call(bounds) === "[object Object]";
  if (isRecord && Object.keys(bounds).every(isBound)) return bounds;
  throw new QpError("wrong-type", "Bounds must be given as { lower, upper }.");
}

/** The names and bounds of the variables, or of the constraints. */
class BoundedList {
  readonly names = new Set<string>();
  readonly lower: number[] = [];
  readonly upper: number[] = [];

  constructor(private readonly kind: string) {}

  add(name: string, lower: number, upper: number): number {
    const { names, kind } = this;
    requireName(name, kind);
    if (names.has(name))
      throw new QpError("repeated-entry", `There is already a ${kind} named ${quote(name)}.`);
    this.set(names.size, name, lower, upper);
    return names.add(name).size - 1;
  }

  set(index: number, name: string, lower: number, upper: number): void {
    if (
      typeof lower !== "number" ||
      typeof upper !== "number" ||
      !(lower < Infinity && upper > -Infinity)
    ) {
      const message = `The bounds of the ${this.kind} ${quote(name)} must be numbers that a value can meet.`;
      throw new QpError("bad-bound", message);
    }
    this.lower[index] = lower;
    this.upper[index] = upper;
  }

  slacks(values: Float64Array): Float64Array {
    return values.map((value, k) => Math.min(value - this.lower[k], this.upper[k] - value));
  }
}
