// What a model holds: variables, constraints, ordered sets and objectives, as they were stated.
// Each change is checked before it is made, so one that throws leaves the model as it was.
import { QpError, type Sense } from "@qp/core";
import { quote } from "@qp/core/internal";
import type { LinearForm } from "./linear-form.js";
import { Node, type Expansion } from "./node.js";
import { printBounded, printExpansion, printInequality } from "./print.js";

/** A variable that is yet to be added. */
export interface Column {
  name: string;
  lower: number;
  upper: number;
}

/** lower ≤ form ≤ upper, where the form has no constant outside its products. */
export interface Row {
  readonly name: string;
  readonly form: Expansion;
  lower: number;
  upper: number;
  /** A literal; the row holds only where it is 1. */
  readonly when?: LinearForm;
  /** The cost of each unit by which the row is broken. */
  readonly penalty?: number;
  /** For `Content.positionOf` alone. */
  position: number;
}

export class Content {
  readonly columns = { names: [] as string[], lower: [] as number[], upper: [] as number[] };
  readonly integer = new Set<number>();
  readonly semicontinuous = new Set<number>();
  readonly sos: { type: 1 | 2; columns: number[] }[] = [];
  /** By name, in the order of the problem. */
  readonly rows = new Map<string, Row>();
  sense: Sense = "minimize";
  /** In order of priority. There is always one. */
  objectives: Expansion[] = [Node.constant(0).expand()];

  private readonly columnNames = new Set<string>();
  private rowsEverAdded = 0;
  /** Whether each row has its true position. A removal leaves the later ones too high. */
  private isNumbered = true;

  constructor(readonly name: string | undefined) {}

  hasColumn(name: string): boolean {
    return this.columnNames.has(name);
  }

  isBinary(j: number): boolean {
    return this.integer.has(j) && this.columns.lower[j] >= 0 && this.columns.upper[j] <= 1;
  }

  /** Adds all of them or none, and returns the index of the first. */
  addColumns(added: readonly Column[]): number {
    const { columns, columnNames } = this;
    for (const { name, lower, upper } of added) requireSides("variable", name, lower, upper);
    added.forEach(({ name }, k) => {
      if (!columnNames.has(name)) return columnNames.add(name);
      for (const earlier of added.slice(0, k)) columnNames.delete(earlier.name);
      throw repeatedName("variable", name);
    });
    for (const { name, lower, upper } of added) {
      columns.names.push(name);
      columns.lower.push(lower);
      columns.upper.push(upper);
    }
    return columns.names.length - added.length;
  }

  nameForRow(): string {
    return freshName(`_c${this.rowsEverAdded}`, (name) => this.rows.has(name));
  }

  addRow(row: Row): void {
    if (this.rows.has(row.name)) throw repeatedName("constraint", row.name);
    row.position = this.rows.size;
    this.rows.set(row.name, row);
    this.rowsEverAdded++;
  }

  removeRow(row: Row): void {
    this.rows.delete(row.name);
    row.position = -1;
    this.isNumbered = false;
  }

  /** −1 if the row was removed. */
  positionOf(row: Row): number {
    if (!this.isNumbered) {
      let i = 0;
      for (const one of this.rows.values()) one.position = i++;
      this.isNumbered = true;
    }
    return row.position;
  }

  printRow(row: Row): string {
    const { names } = this.columns;
    const when = row.when ? ` when ${printExpansion(row.when, names)}` : "";
    const penalty = row.penalty === undefined ? "" : `, or a penalty of ${row.penalty}`;
    return `${row.name}: ${printInequality(row.form, row, names)}${when}${penalty}`;
  }

  toString(): string {
    const { names, lower, upper } = this.columns;
    const objectives = this.objectives.map((objective) => printExpansion(objective, names));
    const rows = Array.from(this.rows.values(), (row) => this.printRow(row));
    const sets = this.sos.map(
      ({ type, columns }) => `sos${type}(${columns.map((j) => names[j]).join(", ")})`,
    );
    const variables = names.map((name, j) => {
      const zero = this.semicontinuous.has(j) ? ", or 0" : "";
      return (
        printBounded(name, lower[j], upper[j]) + zero + (this.integer.has(j) ? ", integer" : "")
      );
    });
    const section = (heading: string, lines: string[]): string =>
      lines.length === 0 ? "" : `\n${heading}\n  ${lines.join("\n  ")}`;
    return (
      `${this.sense} ${objectives.join("\nthen ")}` +
      section("subject to", rows.concat(sets)) +
      section("variables", variables)
    );
  }
}

export function freshName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  while (isTaken(name)) name += "_";
  return name;
}

export function requireName(name: string, kind: string): void {
  if (typeof name !== "string") throw new QpError("wrong-type", `A ${kind} needs a name first.`);
}

export function requireSides(kind: string, name: string, lower: unknown, upper: unknown): void {
  if (
    typeof lower === "number" &&
    typeof upper === "number" &&
    lower < Infinity &&
    upper > -Infinity
  )
    return;
  const message = `The bounds of the ${kind} ${quote(name)} must be numbers that a value can meet.`;
  throw new QpError("bad-bound", message);
}

export function requireOwn(model: Content, owner: Content | undefined, label: string): void {
  if (owner !== undefined && owner !== model)
    throw new QpError("wrong-type", `${label} belongs to another model.`);
}

/** A misspelt key, such as that of a bound, would otherwise change the model in silence. */
export function requireKeys<T extends object>(given: T, what: string, keys: string[]): T {
  const isRecord = Object.prototype.toString.call(given) === "[object Object]";
  if (isRecord && Object.keys(given).every((key) => keys.includes(key))) return given;
  throw new QpError("wrong-type", `${what} must be given as { ${keys.join(", ")} }.`);
}

function repeatedName(kind: string, name: string): QpError {
  return new QpError("repeated-entry", `There is already a ${kind} named ${quote(name)}.`);
}
