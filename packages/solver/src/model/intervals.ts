// Interval arithmetic: the range of a linear form while each variable keeps within an interval.
// Where those intervals are single points, both ends of the range are the form's value.
import { slopeAfter, type Call, type LinearForm, type Point } from "./linear-form.js";

export type Interval = readonly [lower: number, upper: number];

export class Intervals {
  private readonly known = new Map<Call, Interval>();

  constructor(private readonly ofVariable: (j: number) => Interval) {}

  ofForm({ constant, indices, coefficients, calls }: LinearForm): Interval {
    let [lower, upper] = [constant, constant];
    const add = (weight: number, [from, to]: Interval): void => {
      if (weight === 0) return;
      lower += weight * (weight > 0 ? from : to);
      upper += weight * (weight > 0 ? to : from);
    };
    indices.forEach((j, k) => add(coefficients[k], this.ofVariable(j)));
    for (const { weight, call } of calls) add(weight, this.ofCall(call));
    return [lower, upper];
  }

  /** Inner calls come first, from a stack, as a running maximum may nest deeper than recursion can. */
  ofCall(outermost: Call): Interval {
    const { known } = this;
    const stack = [outermost];
    for (let call = stack.pop(); call !== undefined; call = stack.pop()) {
      if (known.has(call)) continue;
      const unknown = call.operands
        .flatMap((form) => form.calls)
        .filter((term) => !known.has(term.call));
      if (unknown.length === 0) known.set(call, image(call, call.operands.map(this.ofForm, this)));
      else stack.push(call);
      for (const term of unknown) stack.push(term.call);
    }
    return known.get(outermost) as Interval;
  }
}

function image({ kind, points }: Call, operands: Interval[]): Interval {
  const fold = (pick: typeof Math.max, first: number): Interval =>
    operands.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])], [first, first]);
  switch (kind) {
    case "max":
      return fold(Math.max, -Infinity);
    case "min":
      return fold(Math.min, Infinity);
    case "or":
      return fold(Math.max, 0);
    case "and":
      return fold(Math.min, 1);
    case "abs":
      return sizeOf(operands[0]);
    case "norm":
      return operands
        .map(sizeOf)
        .reduce((a, b) => [Math.hypot(a[0], b[0]), Math.hypot(a[1], b[1])]);
    case "piecewise": {
      const [lower, upper] = operands[0];
      const values = operands[0].map((end) => interpolate(points, end));
      for (const [x, y] of points) if (lower < x && x < upper) values.push(y);
      return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    }
  }
}

function sizeOf([lower, upper]: Interval): Interval {
  return [Math.max(0, lower, -upper), Math.max(-lower, upper, 0)];
}

/** The first and last segments go on without end. */
function interpolate(points: Point[], x: number): number {
  let k = 0;
  while (k + 1 < points.length && points[k + 1][0] <= x) k++;
  const slope = slopeAfter(points, Math.min(k, points.length - 2));
  return slope === 0 ? points[k][1] : points[k][1] + slope * (x - points[k][0]);
}
