// The rows that tie the column t of a call to its function f. For a convex f, t ≥ f is a list of
// linear rows, and so is t ≤ f for a concave one. Only the other direction takes binaries.
// For a norm, t ≥ f is a cone, and the other direction is refused.
import { QpError } from "@qp/core";
import { quote, Tolerance } from "@qp/core/internal";
import { freshName, type Content } from "./content.js";
import type { Intervals } from "./intervals.js";
import { combine, formOfColumn, slopeAfter, type LinearForm, type Point } from "./linear-form.js";
import type { CallColumn, ProblemBuilder } from "./problem-builder.js";

/** Outer calls come first: their rows are the last uses of the calls within them. */
export function linearize(content: Content, builder: ProblemBuilder, intervals: Intervals): void {
  for (let depth = builder.callsAtDepth.length - 1; depth >= 0; depth--) {
    for (const use of builder.callsAtDepth[depth] ?? [])
      new Definition(content, builder, use).add(intervals);
  }
}

class Definition {
  private readonly name: string;
  private readonly t: LinearForm;
  private parts = 0;

  constructor(
    private readonly content: Content,
    private readonly builder: ProblemBuilder,
    private readonly use: CallColumn,
  ) {
    this.name = builder.columns.names[use.column];
    this.t = formOfColumn(use.column);
  }

  add(intervals: Intervals): void {
    const { kind, operands, points } = this.use.call;
    const [first] = operands;
    this.builder.user = this.use.user;
    switch (kind) {
      case "norm":
        return this.norm(operands, intervals);
      case "abs":
        return this.extremum(1, [first, combine([[-1, first]])]);
      case "max":
      case "min":
        return this.extremum(kind === "max" ? 1 : -1, operands);
      case "or":
      case "and":
        return this.logic(kind === "or" ? 1 : -1, operands);
      case "piecewise": {
        const { atLeast, atMost } = this.use;
        const isConvexUse = (!atLeast || bends(1, points)) && (!atMost || bends(-1, points));
        return isConvexUse ? this.lines(first, points) : this.increments(first, points, intervals);
      }
    }
  }

  /** The maximum (sign 1) is at least every operand, and at most one that a binary chooses. */
  private extremum(sign: number, operands: LinearForm[]): void {
    const [beyondAll, withinOne] = this.needs(sign);
    const excesses = operands.map((operand) => this.excess(sign, operand));
    if (beyondAll) for (const excess of excesses) this.row(excess, 0, Infinity);
    if (!withinOne) return;
    if (excesses.length === 1) return this.row(excesses[0], -Infinity, 0);
    const choices = excesses.map(() => this.binary());
    this.row(combine(choices.map((choice) => [1, choice])), 1, 1);
    excesses.forEach((excess, k) => this.row(excess, -Infinity, 0, choices[k]));
  }

  /** A norm rises with an operand that is never negative, so its member need only be at least that. */
  private norm(operands: LinearForm[], intervals: Intervals): void {
    const { atMost, user, column } = this.use;
    if (atMost) {
      const subject = user === undefined ? "objective" : `constraint ${quote(user)}`;
      const message = `The ${subject} is not convex, as it gains from a larger norm. A norm may only be bounded above or minimized.`;
      throw new QpError("unsupported", message);
    }
    const members = new Set([column]);
    for (const operand of operands) {
      const { constant, indices, coefficients, calls } = operand;
      const isVariable = constant === 0 && calls.length === 0 && indices.length === 1;
      if (isVariable && Math.abs(coefficients[0]) === 1 && !members.has(indices[0])) {
        members.add(indices[0]);
        continue;
      }
      const member = this.column(-Infinity, Infinity);
      const isRising = calls.length > 0 && intervals.ofForm(operand)[0] >= 0;
      this.row(
        combine([
          [1, member],
          [-1, operand],
        ]),
        0,
        isRising ? Infinity : 0,
      );
      members.add(member.indices[0]);
    }
    this.builder.cones.push({ type: "quadratic", columns: [...members] });
  }

  /** `or` (sign 1) is at least every operand and at most their sum. `and` is its mirror image. */
  private logic(sign: number, operands: LinearForm[]): void {
    const [beyondAll, withinSum] = this.needs(sign);
    if (beyondAll)
      for (const operand of operands) this.row(this.excess(sign, operand), 0, Infinity);
    const total = combine(operands.map((operand) => [1, operand]));
    if (withinSum)
      this.row(this.excess(sign, total), -Infinity, sign > 0 ? 0 : operands.length - 1);
  }

  /** t lies above the line of every segment, or below it. */
  private lines(x: LinearForm, points: Point[]): void {
    const { atLeast, atMost } = this.use;
    for (let k = 0; k + 1 < points.length; k++) {
      const slope = slopeAfter(points, k);
      const intercept = points[k][1] - slope * points[k][0];
      const excess = this.excess(1, combine([[slope, x]]));
      this.row(excess, atLeast ? intercept : -Infinity, atMost ? intercept : Infinity);
    }
  }

  /**
   * The incremental formulation: x = x₀ + Σ δₖ and t = y₀ + Σ slopeₖ·δₖ, where a binary between two
   * segments lets the second be entered only once the first is full. If x may leave the range of the
   * points, it does so by one more δ, which an indicator holds at 0 except in the outermost segment.
   */
  private increments(x: LinearForm, points: Point[], intervals: Intervals): void {
    const last = points.length - 2;
    const length = (k: number): number => points[k + 1][0] - points[k][0];
    const steps = points
      .slice(1)
      .map((_, k) => ({ slope: slopeAfter(points, k), delta: this.column(0, length(k)) }));
    const isFull = steps.slice(1).map(() => this.binary());
    isFull.forEach((z, k) => {
      this.row(
        combine([
          [1, steps[k].delta],
          [-length(k), z],
        ]),
        0,
        Infinity,
      );
      this.row(
        combine([
          [1, steps[k + 1].delta],
          [-length(k + 1), z],
        ]),
        -Infinity,
        0,
      );
    });
    const [lower, upper] = intervals.ofForm(x);
    if (lower < points[0][0]) {
      const delta = this.column(lower - points[0][0], 0);
      this.row(delta, 0, Infinity, isFull[0]);
      steps.push({ slope: steps[0].slope, delta });
    }
    if (upper > points[last + 1][0]) {
      const delta = this.column(0, upper - points[last + 1][0]);
      this.row(delta, -Infinity, 0, { ...combine([[-1, isFull[last - 1]]]), constant: 1 });
      steps.push({ slope: steps[last].slope, delta });
    }
    const [x0, y0] = points[0];
    this.row(combine([[1, x], ...steps.map(({ delta }) => [-1, delta] as const)]), x0, x0);
    this.row(this.excess(1, combine(steps.map(({ slope, delta }) => [slope, delta]))), y0, y0);
  }

  /** Whether sign·t ≥ sign·f is needed, and whether sign·t ≤ sign·f is. */
  private needs(sign: number): [boolean, boolean] {
    const { atLeast, atMost } = this.use;
    return sign > 0 ? [atLeast, atMost] : [atMost, atLeast];
  }

  /** sign·(t − form). */
  private excess(sign: number, form: LinearForm): LinearForm {
    return combine([
      [sign, this.t],
      [-sign, form],
    ]);
  }

  private row(form: LinearForm, lower: number, upper: number, when?: LinearForm): void {
    const name = freshName(this.nextName(), (one) => this.content.rows.has(one));
    this.builder.addRow(name, form, lower, upper, when);
  }

  private column(lower: number, upper: number): LinearForm {
    return formOfColumn(this.builder.addColumn(this.nextName(), lower, upper));
  }

  private binary(): LinearForm {
    return formOfColumn(this.builder.addBinary(this.nextName()));
  }

  private nextName(): string {
    return `${this.name}_${this.parts++}`;
  }
}

/** Whether the slopes never fall (sign 1: convex) or never rise (−1: concave), rounding aside. */
function bends(sign: number, points: Point[]): boolean {
  for (let k = 1; k + 1 < points.length; k++) {
    const [before, after] = [slopeAfter(points, k - 1), slopeAfter(points, k)];
    if (sign * (after - before) < -Tolerance.rounding * Math.abs(before)) return false;
  }
  return true;
}
