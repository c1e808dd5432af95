// Each construct against enumeration. Beside each random expression goes the same function in plain
// JavaScript, which is evaluated at every point of a small grid.
import { seededRandom } from "@qp/core/internal";
import { describe, expect, it } from "vitest";
import { abs, and, dot, max, min, Model, not, or, piecewise, sum, type Linear } from "./index.js";

type Twin = [expression: Linear, value: (point: number[]) => number];

/** Three integers from −2 to 2, then three binaries. */
const GRID = [5, 5, 5, 2, 2, 2].reduce<number[][]>(
  (heads, size) =>
    heads.flatMap((head) =>
      Array.from({ length: size }, (_, k) => [...head, size === 5 ? k - 2 : k]),
    ),
  [[]],
);

function randomModel(seed: number, boundsAsRows: boolean) {
  const random = seededRandom(seed);
  const whole = (from: number, to: number) => from + Math.floor(random() * (to - from + 1));
  const model = new Model();
  const x = model.integers("x", 3, boundsAsRows ? {} : { lower: -2, upper: 2 });
  if (boundsAsRows) for (const one of x) model.constrain(one.between(-2, 2));
  const b = model.binaries("b", 3);

  const literal = (depth: number): Twin => {
    const kind = depth === 0 ? 0 : whole(0, 3);
    const k = whole(0, 2);
    if (kind === 0) return [b[k], (p) => p[3 + k]];
    const [[e, f], [g, h]] = [literal(depth - 1), literal(depth - 1)];
    if (kind === 1) return [not(e), (p) => 1 - f(p)];
    return kind === 2 ? [and(e, g), (p) => f(p) & h(p)] : [or([e, g]), (p) => f(p) | h(p)];
  };
  const term = (depth: number): Twin => {
    const kind = depth === 0 ? 0 : whole(1, 6);
    if (kind === 0) {
      const [a, constant] = [x.map(() => whole(-2, 2)), whole(-2, 2)];
      return [
        dot(a, x).plus(constant),
        (p) => a.reduce((total, aj, j) => total + aj * p[j], constant),
      ];
    }
    const [[e, f], [g, h]] = [term(depth - 1), kind === 5 ? literal(2) : term(whole(0, depth - 1))];
    if (kind === 1) return [abs(e), (p) => Math.abs(f(p))];
    if (kind === 2) return [max(e, g, -1), (p) => Math.max(f(p), h(p), -1)];
    if (kind === 3) return [min([e, g]), (p) => Math.min(f(p), h(p))];
    if (kind === 4) {
      const [s, t, u] = [whole(-2, 2), whole(-2, 2), whole(-2, 2)];
      const value = (v: number) =>
        1 + s * v + (t - s) * Math.max(0, v + 1) + (u - t) * Math.max(0, v - 1);
      return [
        piecewise(
          e,
          [-3, -1, 1, 2].map((v) => [v, value(v)]),
        ),
        (p) => value(f(p)),
      ];
    }
    const weight = whole(-3, 3);
    return [e.plus(g.times(weight)), (p) => f(p) + weight * h(p)];
  };
  return { model, x, b, whole, literal, term };
}

describe.each([false, true])("with bounds as rows: %s", (boundsAsRows) => {
  it("functions, logic, conditions, penalties and priorities agree with enumeration", () => {
    let feasible = 0;
    for (let seed = 0; seed < 120; seed++) {
      const { model, x, b, whole, literal, term } = randomModel(seed, boundsAsRows);
      const rows = [0, 1].map(() => {
        const [e, f] = term(whole(0, 2));
        const [lower, upper] = [
          [-Infinity, 1],
          [0, Infinity],
          [1, 3],
        ][whole(0, 2)];
        const [when, isOn] = whole(0, 1) ? literal(2) : [undefined, () => 1];
        const penalty = whole(0, 2) === 0 ? whole(1, 3) : undefined;
        const constraint = model.constrain(e.between(lower, upper), { when, penalty });
        const slack = (p: number[]) => (isOn(p) ? Math.min(f(p) - lower, upper - f(p)) : Infinity);
        return { constraint, slack, penalty };
      });
      const goals = Array.from({ length: whole(1, 2) }, () => term(2));
      const sign = whole(0, 1) ? 1 : -1;
      model[sign > 0 ? "minimize" : "maximize"](goals.map(([e]) => e));

      const fine = (p: number[]) =>
        rows.reduce((total, { slack, penalty = 0 }) => total + penalty * Math.max(0, -slack(p)), 0);
      const score = (p: number[]) =>
        goals.map(([, f], k) => sign * f(p) + (k === 0 ? fine(p) : 0) + 0);
      const isAllowed = (p: number[]) =>
        rows.every(({ slack, penalty }) => penalty || slack(p) >= 0);
      const [best] = GRID.filter(isAllowed)
        .map(score)
        .sort((u, v) => u[0] - v[0] || u[1] - v[1]);
      const solution = model.solve();
      expect(solution.status, `seed ${seed}`).toBe(best ? "optimal" : "infeasible");
      if (!best) continue;
      feasible++;
      const point = solution.values([...x, ...b]);
      expect([isAllowed(point), score(point)], `seed ${seed}`).toEqual([true, best]);
      expect(solution.objective).toBeCloseTo(sign * best[0], 9);
      for (const [e, f] of goals) expect(solution.value(e)).toBeCloseTo(f(point), 9);
      for (const { constraint, slack } of rows)
        expect(solution.slack(constraint)).toBeCloseTo(slack(point), 9);
    }
    expect(feasible).toBeGreaterThan(60);
  });
});

it("ordered sets, semicontinuous variables and lazy rows agree with enumeration", () => {
  for (let seed = 0; seed < 40; seed++) {
    const { model, x, b, whole, term } = randomModel(seed, false);
    const y = model.variable("y", { lower: 2, upper: 3, semicontinuous: true });
    model.constrain(y.equals(x[0].plus(b[0])));
    model.sos1([x[1], b[1]]);
    model.sos2([x[0], x[2], b[2]]);
    const cuts = [term(0), term(0)].map(([e, f]) => ({ e, f, limit: whole(2, 4) }));
    model.lazy((point) =>
      cuts
        .filter(({ e, limit }) => point.value(e) > limit + 1e-6)
        .map(({ e, limit }) => e.atMost(limit)),
    );
    const [goal, value] = term(1);
    model.minimize(goal);
    const allowed = GRID.filter(
      (p) =>
        [0, 2, 3].includes(p[0] + p[3]) &&
        !(p[1] && p[4]) &&
        !(p[0] && p[5]) &&
        cuts.every(({ f, limit }) => f(p) <= limit),
    );
    expect(model.solve().objective, `seed ${seed}`).toBeCloseTo(Math.min(...allowed.map(value)), 9);
  }
});

it("adds integers only where a use is not convex", () => {
  const model = new Model();
  const [x, y] = model.variables("x", 2, { lower: -1, upper: 4 });
  const bowl = piecewise(abs(x), [
    [0, 0],
    [1, 1],
    [2, 4],
  ]);
  const integers = () => model.toProblem().integer?.length;
  model.constrain(min(x, y).atLeast(abs(y.minus(3))));
  model.minimize(sum([bowl, max(0, y.minus(1)).squared()]));
  expect(integers()).toBe(0);
  // y = 3 − x, and 3x − 2 + (2 − x)² is least at the smallest x that min allows.
  expect(model.solve().objective).toBeCloseTo(2, 6);
  model.maximize(bowl);
  expect(integers()).toBeGreaterThan(0);
  expect(model.solve().objective).toBeCloseTo(10, 9);
  model.minimize(abs(x));
  expect(model.solve({ sense: "maximize" }).objective).toBeCloseTo(4, 9);
});

it("takes functions nested to any depth", () => {
  const model = new Model();
  const x = model.variable("x", { lower: 1 });
  let peak: Linear = x;
  for (let k = 0; k < 20_000; k++) peak = max(peak, k);
  model.minimize(peak);
  expect(model.toProblem().c).toHaveLength(20_001);
  expect(String(peak)).toMatch(/^(max\(){7}…/);
  const other = new Model();
  expect(other.solve().value(max(abs(-3), 2))).toBe(3);
});

it("explains a conflict by the model's own constraints", () => {
  const model = new Model();
  const x = model.variable("x", { lower: -1, upper: 9 });
  const on = model.binary("on");
  model.constrain("far", abs(x).atLeast(3), { when: on });
  model.constrain("near", x.atMost(2));
  model.constrain("idle", x.atMost(50));
  model.constrain("wish", x.atLeast(70), { penalty: 1 });
  expect(model.explain().status).toBe("feasible");
  model.setBounds(on, { lower: 1 });
  const { conflict, irreducible, relaxation } = model.explain();
  expect(conflict.map(({ name, side }) => `${name} ${side}`)).toEqual([
    "x lower",
    "on lower",
    "far lower",
    "near upper",
  ]);
  expect(irreducible).toBe(true);
  expect(relaxation?.total).toBeCloseTo(1, 6);

  const parity = new Model();
  parity.constrain("odd", parity.integer("n", { lower: 0, upper: 9 }).times(2).equals(3));
  expect(parity.explain().conflict.map(({ name }) => name)).toEqual(["odd", "odd"]);
});
