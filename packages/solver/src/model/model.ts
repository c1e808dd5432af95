// Builds a problem by name. This is the face of the modelling layer: it checks its arguments and
// keeps them in a `Content`, which a `Formulation` turns into a `Problem`.
import { QpError } from "@qp/core";
import { quote } from "@qp/core/internal";
import type { Explanation, Problem, Result, Sense, Vector } from "@qp/core";
import { explainApartFrom, type ExplainSettings } from "../explain/explain.js";
import type { Solves } from "../priorities.js";
import { Constraint, requireRowSides, rowOf, type ConstraintOptions } from "./constraint.js";
import {
  Content,
  requireKeys,
  requireName,
  requireOwn,
  requireSides,
  type Column,
  type Row,
} from "./content.js";
import { nodeOf, Variable, type Condition, type Expression } from "./expression.js";
import { refuseExtra } from "./extra-arguments.js";
import { Formulation } from "./formulation.js";
import { familyOf, type Keyed, type KeyedBound, type Keys, type Side } from "./keys.js";
import type { LazyCheck } from "./lazy-rows.js";
import { setTerm } from "./linear-form.js";
import { requireNumber } from "./node.js";
import { Printable } from "./print.js";
import type { Solution } from "./solution.js";
import { SolveSequence, type ModelSettings } from "./solve-sequence.js";
import { listOf } from "./sums.js";

/** The bounds of a variable or a constraint. As in a `Problem`, an absent bound is no bound. */
export interface Bounds<Value = number> {
  lower?: Value;
  upper?: Value;
}

/** The values that a new variable may take. */
export interface Domain<Value = number> extends Bounds<Value> {
  /** It may also be 0, outside its bounds. */
  semicontinuous?: boolean;
}

/** One objective, or several in order of priority. */
type Objectives = Expression | number | readonly (Expression | number)[];

const BINARY = { lower: 0, upper: 1 };

/** Variables, constraints and objectives, each by name. */
export class Model extends Printable {
  private readonly content: Content;
  private readonly sequence: SolveSequence;

  /** The name appears in reports and files. */
  constructor(name?: string) {
    super();
    refuseExtra("Model", 1, arguments);
    if (name !== undefined) requireName(name, "model");
    this.content = new Content(name);
    this.sequence = new SolveSequence(this.content);
  }

  /** A continuous variable, which is free unless it is given bounds. */
  variable(name: string, bounds: Domain = {}): Variable {
    refuseExtra("variable", 2, arguments);
    return this.addOne(name, bounds, false);
  }

  integer(name: string, bounds: Domain = {}): Variable {
    refuseExtra("integer", 2, arguments);
    return this.addOne(name, bounds, true);
  }

  binary(name: string): Variable {
    refuseExtra("binary", 1, arguments);
    return this.addOne(name, BINARY, true);
  }

  /** `count` variables, named name_0, name_1, …. A bound is one number for all, or one for each. */
  variables(name: string, count: number, bounds?: Domain<number | Vector>): Variable[];
  /** A variable for each key, or for each combination of keys from several lists. */
  variables<const K extends Keys>(name: string, keys: K, bounds?: Domain<KeyedBound<K>>): Keyed<K>;
  variables(name: string, shape: number | Keys, bounds: Domain<Side> = {}): unknown {
    refuseExtra("variables", 3, arguments);
    return this.addFamily(name, shape, bounds, false);
  }

  integers(name: string, count: number, bounds?: Domain<number | Vector>): Variable[];
  integers<const K extends Keys>(name: string, keys: K, bounds?: Domain<KeyedBound<K>>): Keyed<K>;
  integers(name: string, shape: number | Keys, bounds: Domain<Side> = {}): unknown {
    refuseExtra("integers", 3, arguments);
    return this.addFamily(name, shape, bounds, true);
  }

  binaries(name: string, count: number): Variable[];
  binaries<const K extends Keys>(name: string, keys: K): Keyed<K>;
  binaries(name: string, shape: number | Keys): unknown {
    refuseExtra("binaries", 2, arguments);
    return this.addFamily(name, shape, BINARY, true);
  }

  /** Adds a constraint, as in `constrain("labour", x.plus(y).atMost(4))`. The name may be left out. */
  constrain(condition: Condition<Expression>, options?: ConstraintOptions): Constraint;
  constrain(
    name: string,
    condition: Condition<Expression>,
    options?: ConstraintOptions,
  ): Constraint;
  constrain(...given: unknown[]): Constraint {
    const isNamed = typeof given[0] === "string";
    refuseExtra("constrain", isNamed ? 3 : 2, arguments);
    const all = isNamed ? given : [this.content.nameForRow(), ...given];
    const [name, condition, options] = all as [string, Condition<Expression>, ConstraintOptions?];
    if (condition?.expression === undefined) {
      const message =
        "constrain takes a condition made by atMost, atLeast, equals or between, after a name if it has one.";
      throw new QpError("wrong-type", message);
    }
    const row = rowOf(this.content, name, condition, options);
    this.content.addRow(row);
    return new Constraint(this.content, row);
  }

  /** At most one of the variables is not zero. */
  sos1(variables: Iterable<Variable>): void {
    refuseExtra("sos1", 1, arguments);
    this.addSet(1, variables);
  }

  /** At most two of the variables are not zero, and they are neighbours in the list. */
  sos2(variables: Iterable<Variable>): void {
    refuseExtra("sos2", 1, arguments);
    this.addSet(2, variables);
  }

  /** Adds constraints too many to list: `check` sees each candidate, and returns those it breaks. */
  lazy(check: LazyCheck): void {
    refuseExtra("lazy", 1, arguments);
    if (typeof check !== "function") throw new QpError("wrong-type", "lazy takes a function.");
    this.sequence.lazyChecks.push(check);
  }

  /** Sets the objective, in place of any earlier one. Those of an array come in order of priority. */
  minimize(objective: Objectives): void {
    refuseExtra("minimize", 1, arguments);
    this.setObjectives("minimize", objective);
  }

  maximize(objective: Objectives): void {
    refuseExtra("maximize", 1, arguments);
    this.setObjectives("maximize", objective);
  }

  /** Changes the bounds that are given, and keeps the other. A constraint's are as it prints them. */
  setBounds(item: Variable | Constraint, bounds: Bounds): void {
    refuseExtra("setBounds", 2, arguments);
    requireKeys(bounds, "Bounds", ["lower", "upper"]);
    if (item instanceof Constraint) {
      const row = this.ownRow(item, "setBounds");
      const { lower = row.lower, upper = row.upper } = bounds;
      requireRowSides({ ...row, lower, upper });
      Object.assign(row, { lower, upper });
    } else {
      const j = this.ownColumn(item, "setBounds");
      const { columns } = this.content;
      const { lower = columns.lower[j], upper = columns.upper[j] } = bounds;
      requireSides("variable", item.name, lower, upper);
      [columns.lower[j], columns.upper[j]] = [lower, upper];
    }
  }

  /** Sets the variable's coefficient in the first objective, outside any product or function. */
  setCost(variable: Variable, cost: number): void {
    refuseExtra("setCost", 2, arguments);
    const j = this.ownColumn(variable, "setCost");
    setTerm(this.content.objectives[0], j, requireNumber(cost, "A cost"));
  }

  /** Sets the variable's coefficient in a constraint. This is also how a new column enters a row. */
  setCoefficient(constraint: Constraint, variable: Variable, coefficient: number): void {
    refuseExtra("setCoefficient", 3, arguments);
    const { form } = this.ownRow(constraint, "setCoefficient");
    const j = this.ownColumn(variable, "setCoefficient");
    setTerm(form, j, requireNumber(coefficient, "A coefficient"));
  }

  /** Takes a constraint out of the model. Later rows move up. */
  remove(constraint: Constraint): void {
    refuseExtra("remove", 1, arguments);
    this.content.removeRow(this.ownRow(constraint, "remove"));
  }

  /** The model as it stands, for any solver or for `writeProblem`. Later changes do not reach it. */
  toProblem(): Problem {
    refuseExtra("toProblem", 0, arguments);
    const isLazy = this.sequence.lazyChecks.length > 0;
    if (!isLazy && this.content.objectives.length === 1)
      return new Formulation(this.content).problem;
    const message = `A problem cannot hold ${isLazy ? "a lazy callback" : "several objectives"}; call model.solve().`;
    throw new QpError("unsupported", message);
  }

  /** Solves the model. After an edit, it continues from the last solve. */
  solve(settings: ModelSettings = {}): Solution {
    refuseExtra("solve", 1, arguments);
    return this.sequence.solve(settings);
  }

  /** @internal The same, for a caller that solves elsewhere. */
  solves(settings: ModelSettings): Solves<Solution> {
    return this.sequence.solves(settings);
  }

  /** Reads by name the result of solving `toProblem()` elsewhere. */
  solution(result: Result): Solution {
    refuseExtra("solution", 1, arguments);
    const formulation = new Formulation(this.content);
    const { rows, cols } = formulation.problem.A;
    if (result?.x?.length !== cols || result.rowDual.length !== rows) {
      throw new QpError("wrong-length", "The result is not of this model as it now stands.");
    }
    return this.sequence.solutionOf(formulation, result);
  }

  /** Bounds of variables and constraints that cannot all hold, and the least change that mends them. */
  explain(settings: ExplainSettings = {}): Explanation {
    refuseExtra("explain", 1, arguments);
    const { problem, variables, rows, literals } = new Formulation(this.content, undefined, false);
    const n = problem.c.length;
    const isDefinition = (k: number): boolean => (k < n ? k >= variables : k - n >= rows.length);
    const explanation = explainApartFrom(problem, { isDefinition, binaries: literals }, settings);
    if (explanation.status !== "feasible" || this.sequence.lazyChecks.length === 0)
      return explanation;
    const message =
      "The listed constraints can all hold, and explain cannot look into a lazy callback.";
    throw new QpError("unsupported", message);
  }

  /** The objective, the constraints and the variables, one to a line. */
  override toString(): string {
    return this.content.toString();
  }

  private addOne(name: string, domain: Domain, isInteger: boolean): Variable {
    requireName(name, "variable");
    const { lower = -Infinity, upper = Infinity } = requireDomain(domain);
    return this.add([{ name, lower, upper }], domain, isInteger)[0];
  }

  private addFamily(
    name: string,
    shape: number | Keys,
    domain: Domain<Side>,
    isInteger: boolean,
  ): unknown {
    requireName(name, "list of variables");
    const { lower, upper } = requireDomain(domain);
    const { columns, arrange } = familyOf(name, shape, lower, upper);
    return arrange(this.add(columns, domain, isInteger));
  }

  private add(columns: Column[], { semicontinuous }: Domain<Side>, isInteger: boolean): Variable[] {
    const { content } = this;
    const first = content.addColumns(columns);
    return columns.map(({ name }, k) => {
      if (isInteger) content.integer.add(first + k);
      if (semicontinuous) content.semicontinuous.add(first + k);
      return new Variable(content, name, first + k);
    });
  }

  private addSet(type: 1 | 2, variables: Iterable<Variable>): void {
    const columns = new Set<number>();
    for (const variable of listOf(variables, `sos${type}`)) {
      const j = this.ownColumn(variable, `Each place of sos${type}`);
      if (columns.has(j))
        throw new QpError(
          "repeated-entry",
          `sos${type} has the variable ${quote(variable.name)} twice.`,
        );
      columns.add(j);
    }
    if (columns.size > type) this.content.sos.push({ type, columns: [...columns] });
  }

  private setObjectives(sense: Sense, given: Objectives): void {
    const list = Array.isArray(given) ? given : [given];
    if (list.length === 0)
      throw new QpError("wrong-length", `${sense} needs at least one objective.`);
    const nodes = Array.from(list, (objective) => nodeOf(objective, "The objective"));
    for (const node of nodes) requireOwn(this.content, node.model, "A variable of the objective");
    if (nodes.slice(0, -1).some((node) => node.isQuadratic)) {
      throw new QpError("unsupported", "Of several objectives, only the last may be quadratic.");
    }
    this.content.objectives = nodes.map((node) => node.expand());
    this.content.sense = sense;
  }

  private ownColumn(variable: Variable, user: string): number {
    if (!(variable instanceof Variable))
      throw new QpError("wrong-type", `${user} takes a variable.`);
    if (variable.node.model !== this.content)
      requireOwn(this.content, variable.node.model, `The variable ${quote(variable.name)}`);
    return variable.index;
  }

  private ownRow(constraint: Constraint, user: string): Row {
    if (!(constraint instanceof Constraint))
      throw new QpError("wrong-type", `${user} takes what constrain returned.`);
    if (this.content.rows.get(constraint.name) === constraint.row) return constraint.row;
    const label = `The constraint ${quote(constraint.name)}`;
    requireOwn(this.content, constraint.model, label);
    throw new QpError("out-of-range", `${label} was removed.`);
  }
}

function requireDomain<T extends Domain<Side>>(domain: T): T {
  const { semicontinuous = false } = requireKeys(domain, "Bounds", [
    "lower",
    "upper",
    "semicontinuous",
  ]);
  if (typeof semicontinuous === "boolean") return domain;
  throw new QpError("wrong-type", "semicontinuous must be true or false.");
}
