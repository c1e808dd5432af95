// The columns and rows of a problem while it is made from a model. Each call of a function f gets a
// column t. Wherever t is used, the builder notes which of t ≥ f and t ≤ f that use needs: a row
// t + … ≤ u stays true when t falls to f, so t ≥ f is enough for it.
import { QpError, type Cone, type Problem, type QuadraticRow } from "@qp/core";
import { quote } from "@qp/core/internal";
import { ColumnList } from "./column-list.js";
import { freshName, type Content } from "./content.js";
import type { Call, LinearForm, Terms } from "./linear-form.js";

/** Which of t ≥ f and t ≤ f must hold. */
export interface Needs {
  atLeast: boolean;
  atMost: boolean;
}

export interface CallColumn extends Needs {
  call: Call;
  column: number;
  /** The builder's `user` that needs t ≤ f if any does, and else the first to use it. */
  user: string | undefined;
}

export class ProblemBuilder {
  readonly columns: Content["columns"];
  readonly integer: number[];
  readonly rows = { names: [] as string[], lower: [] as number[], upper: [] as number[] };
  readonly rowTerms = new ColumnList();
  readonly indicators: NonNullable<Problem["indicators"]>[number][] = [];
  readonly quadraticRows: QuadraticRow[] = [];
  readonly cones: Cone[] = [];
  /** The name of the constraint in hand; undefined for the objective. */
  user: string | undefined;
  readonly calls = new Map<Call, CallColumn>();
  /** The same, by the depth of the call. */
  readonly callsAtDepth: (CallColumn[] | undefined)[] = [];
  /** The model's variables that logic takes to be binary. */
  readonly literals = new Set<number>();

  constructor(private readonly content: Content) {
    const { names, lower, upper } = content.columns;
    this.columns = { names: names.slice(), lower: lower.slice(), upper: upper.slice() };
    this.integer = [...content.integer];
  }

  /** A column that is not a variable of the model. */
  addColumn(name: string, lower: number, upper: number): number {
    this.columns.lower.push(lower);
    this.columns.upper.push(upper);
    return this.columns.names.push(freshName(name, (one) => this.content.hasColumn(one))) - 1;
  }

  addBinary(name: string): number {
    this.integer.push(this.columns.names.length);
    return this.addColumn(name, 0, 1);
  }

  /** lower ≤ form ≤ upper, where the literal `when` is 1. */
  addRow(name: string, form: LinearForm, lower: number, upper: number, when?: LinearForm): void {
    const { rows } = this;
    const terms = this.termsOf(form, { atLeast: upper < Infinity, atMost: lower > -Infinity });
    if (when !== undefined) {
      this.requireBinary(when);
      const [column] = this.termsOf(when, { atLeast: true, atMost: false }).indices;
      this.indicators.push({ row: rows.names.length, column, value: when.constant === 0 ? 1 : 0 });
    }
    rows.names.push(name);
    rows.lower.push(lower - terms.constant);
    rows.upper.push(upper - terms.constant);
    this.rowTerms.add(terms.indices, terms.coefficients);
  }

  /** The form with a column for each call, so that it is at least or at most its true value. */
  termsOf(form: LinearForm, { atLeast, atMost }: Needs): Terms {
    if (form.calls.length === 0) return form;
    const [indices, coefficients] = [form.indices.slice(), form.coefficients.slice()];
    for (const { weight, call } of form.calls) {
      if (weight === 0) continue;
      const use = this.calls.get(call) ?? this.addCall(call);
      use.atLeast ||= weight > 0 ? atLeast : atMost;
      if (weight > 0 ? atMost : atLeast) [use.atMost, use.user] = [true, this.user];
      indices.push(use.column);
      coefficients.push(weight);
    }
    return { constant: form.constant, indices, coefficients };
  }

  /** A variable was binary when it entered the literal, but its bounds may have changed since. */
  private requireBinary(literal: LinearForm): void {
    const [j] = literal.indices;
    if (j === undefined || j >= this.content.columns.names.length) return;
    this.literals.add(j);
    if (this.content.isBinary(j)) return;
    const message = `The variable ${quote(this.columns.names[j])} is used in logic, so its bounds must stay within 0 and 1.`;
    throw new QpError("bad-bound", message);
  }

  private addCall(call: Call): CallColumn {
    const name = `_${call.kind}${this.calls.size}`;
    const isLogical = call.kind === "and" || call.kind === "or";
    if (isLogical) for (const literal of call.operands) this.requireBinary(literal);
    const column = isLogical ? this.addBinary(name) : this.addColumn(name, -Infinity, Infinity);
    const use = { call, column, atLeast: false, atMost: false, user: this.user };
    this.calls.set(call, use);
    (this.callsAtDepth[call.depth] ??= []).push(use);
    return use;
  }
}
