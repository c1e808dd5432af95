// Gurobi's general constraints r = f(x₁, …), written out as rows, indicators and ordered sets.
// The variables and rows that this takes come after the file's own.
import { faultAt } from "../diagnostics.js";
import type { Draft } from "./draft.js";

export const FUNCTIONS = ["MAX", "MIN", "ABS", "AND", "OR", "PWL"];

export interface GeneralConstraint {
  /** One of FUNCTIONS. */
  kind: string;
  line: number;
  /** The variable r, and then the arguments that are variables. */
  columns: number[];
  /** The other arguments; for PWL, x and y of each point in turn. */
  numbers: number[];
}

type Term = [j: number, a: number];

/** To be called once the file's own rows and bounds are complete. */
export function addGeneralConstraints(draft: Draft, all: readonly GeneralConstraint[]): void {
  for (const constraint of all) new Expansion(draft, constraint).add();
}

class Expansion {
  private readonly result: number;
  private readonly operands: number[];

  constructor(
    private readonly draft: Draft,
    private readonly constraint: GeneralConstraint,
  ) {
    [this.result, ...this.operands] = constraint.columns;
  }

  add(): void {
    const { operands } = this;
    const { kind, numbers, columns } = this.constraint;
    const takesNumbers = ["MAX", "MIN", "PWL"].includes(kind);
    if (!numbers.every(Number.isFinite)) this.fail("takes finite numbers");
    if (!takesNumbers && numbers.length > 0) this.fail("takes variables only");
    if ((kind === "ABS" || kind === "PWL") && operands.length !== 1)
      this.fail("takes one variable");
    if (columns.length === 0 || operands.length + numbers.length === 0)
      this.fail("needs an argument");
    const terms = operands.map((j): Term => [j, 1]);
    if (kind === "PWL") this.piecewise();
    else if (kind === "ABS") this.extreme(1, [...terms, [operands[0], -1]]);
    else if (takesNumbers) this.extreme(kind === "MAX" ? 1 : -1, terms);
    else this.connective(kind === "AND");
  }

  /** With sign 1: r is at least each argument, and at most the one that a binary chooses. */
  private extreme(sign: number, terms: Term[]): void {
    const r: Term = [this.result, sign];
    const differences = [
      ...terms.map(([j, a]): [Term[], number] => [[r, [j, -sign * a]], 0]),
      ...this.constraint.numbers.map((value): [Term[], number] => [[r], sign * value]),
    ];
    const choices = differences.map(([difference, side]): Term => {
      const column = this.binary(this.column());
      this.row(difference, side, Infinity);
      this.draft.addIndicator(
        { row: this.row(difference, -Infinity, side), column, value: 1 },
        this.constraint.line,
      );
      return [column, 1];
    });
    this.row(choices, 1, 1);
  }

  private connective(isAnd: boolean): void {
    const { result, operands } = this;
    const r: Term = [this.binary(result), 1];
    const others = operands.map((j): Term => [this.binary(j), -1]);
    for (const other of others) this.row([r, other], isAnd ? -Infinity : 0, isAnd ? 0 : Infinity);
    this.row([r, ...others], isAnd ? 1 - others.length : -Infinity, isAnd ? Infinity : 0);
  }

  /** (x, r) is a convex combination of two neighbouring points, or lies on the ray beyond an end. */
  private piecewise(): void {
    const { numbers, line } = this.constraint;
    const [xs, ys] = [0, 1].map((parity) => numbers.filter((_, k) => k % 2 === parity));
    const last = xs.length - 1;
    if (last < 1 || ys.length !== xs.length) this.fail("needs two points or more");
    if (xs.some((x, k) => x < xs[k - 1])) this.fail("needs its points in order of x");
    const [x] = this.operands;
    const ray = (end: number, before: number): number[] => {
      if (xs[end] === xs[before])
        this.fail("ends with a jump; bound its variable within its points");
      return [xs[end] - xs[before], ys[end] - ys[before], 0];
    };
    const generators = [
      ...(this.draft.lower.value[x] < xs[0] ? [ray(0, 1)] : []),
      ...xs.map((_, k) => [xs[k], ys[k], 1]),
      ...(this.draft.upper.value[x] > xs[last] ? [ray(last, last - 1)] : []),
    ];
    const columns = generators.map(() => this.column());
    const sum = (part: number): Term[] => columns.map((j, k) => [j, generators[k][part]]);
    this.row([...sum(0), [x, -1]], 0, 0);
    this.row([...sum(1), [this.result, -1]], 0, 0);
    this.row(sum(2), 1, 1);
    this.draft.addSet({ type: 2, columns, weights: columns.map((_, k) => k + 1) }, line);
  }

  private column(): number {
    const { draft, constraint } = this;
    return draft.addColumn(draft.columns.freshName(`${constraint.kind}_`), constraint.line);
  }

  private binary(j: number): number {
    const { integer, lower, upper } = this.draft;
    integer.add(j);
    [lower.value[j], upper.value[j]] = [Math.max(lower.value[j], 0), Math.min(upper.value[j], 1)];
    return j;
  }

  private row(terms: Term[], lower: number, upper: number): number {
    const { draft } = this;
    const { kind, line } = this.constraint;
    const i = draft.rows.add(draft.rows.freshName(`${kind}_`), line);
    const sums = new Map<number, number>();
    for (const [j, a] of terms) sums.set(j, (sums.get(j) ?? 0) + a);
    for (const [j, a] of sums) draft.A.add(i, j, a, line);
    draft.setRowBounds(i, lower + 0, upper + 0, line);
    return i;
  }

  private fail(cause: string): never {
    throw faultAt(this.constraint.line, `${this.constraint.kind} ${cause}.`);
  }
}
