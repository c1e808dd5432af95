import { Hessian, seededRandom, validate } from "@qp/core/internal";
import { readProblem, writeProblem } from "@qp/formats";
import { byName, expectClose } from "@qp/testing";
import { expect, it } from "vitest";
import { dot, Model, quadraticForm, sum, sumOfSquares, type Linear } from "./index.js";

function workshop() {
  const model = new Model("workshop");
  const doors = model.variable("doors", { lower: 0 });
  const windows = model.variable("windows", { lower: 0 });
  const wood = model.constrain("wood", doors.plus(1).between(1, 5));
  const glass = model.constrain("glass", windows.times(2).atMost(12));
  const labour = model.constrain("labour", doors.times(3).atMost(windows.times(-2).plus(18)));
  model.maximize(dot([3, 5], [doors, windows]));
  return { model, doors, windows, rows: [wood, glass, labour] };
}

it("reads values, shadow prices and slacks back by name", () => {
  const { model, doors, windows, rows } = workshop();
  const solution = model.solve();
  expect(solution.status).toBe("optimal");
  expectClose(
    [solution.objective, ...solution.values([doors, windows, doors.times(windows)])],
    [36, 2, 6, 12],
    1e-9,
  );
  expectClose(
    rows.map((row) => solution.dual(row)),
    [0, 1.5, 1],
    1e-9,
  );
  expectClose(
    rows.map((row) => solution.slack(row)),
    [2, 0, 0],
    1e-9,
  );

  model.setBounds(doors, { upper: 1 });
  const changed = model.solve({ start: solution.result });
  expectClose([changed.objective, changed.dual(doors), solution.slack(doors)], [33, 3, 2], 1e-9);
});

it("yields a problem that a file keeps", () => {
  const model = new Model();
  const [x, n, z] = [
    model.variables("x", 2, { lower: [0, 1], upper: 4 }),
    model.integer("n"),
    model.binaries("z", 1),
  ];
  model.constrain("link", sum([...x, n, n, 2]).equals(z[0]));
  model.minimize(x[0].minus(1).squared());
  const expected = {
    sense: "minimize",
    offset: 1,
    costs: { x_0: -2, x_1: 0, n: 0, z_0: 0 },
    H: { "x_0 x_0": 2 },
    rows: { link: [-2, { x_0: 1, x_1: 1, n: 2, z_0: -1 }, -2] },
    bounds: { x_0: [0, 4], x_1: [1, 4], n: [-Infinity, Infinity], z_0: [0, 1] },
    integer: ["n", "z_0"],
  };
  expect(byName(model.toProblem())).toEqual(expected);
  expect(byName(readProblem(writeProblem(model.toProblem(), "lp")).problem)).toEqual(expected);
});

it("expands a quadratic to the function that was written", () => {
  const random = seededRandom(3);
  const draw = () => Array.from({ length: 4 }, () => random() - 0.5);
  const inner = (u: number[], v: ArrayLike<number>) =>
    u.reduce((total, uj, j) => total + uj * v[j], 0);
  const [Q, a, b, point] = [[draw(), draw(), draw(), draw()], draw(), draw(), draw()];
  const model = new Model();
  const x = model.variables("x", 4);
  const [u, v] = [dot(a, x).plus(2), dot(b, x).minus(3)];
  model.minimize(
    quadraticForm(Q, x)
      .minus(u.times(v).times(5))
      .plus(sumOfSquares([u, v, 1]))
      .plus(u),
  );

  const [up, vp] = [inner(a, point) + 2, inner(b, point) - 3];
  const expected =
    inner(
      point,
      Q.map((row) => inner(row, point)),
    ) -
    5 * up * vp +
    up ** 2 +
    vp ** 2 +
    1 +
    up;
  const { offset, c, H } = validate(model.toProblem());
  const Hx = new Float64Array(4);
  new Hessian(H).multiply(Float64Array.from(point), Hx);
  expect(offset + inner(point, c) + inner(point, Hx) / 2).toBeCloseTo(expected, 12);
});

it("takes a chain of any length, and visits a shared part once", () => {
  const model = new Model();
  const [x, y] = model.variables("x", 2);
  let [chain, doubled]: Linear[] = [x, y];
  for (let k = 1; k < 100_000; k++) chain = chain.plus(x);
  for (let k = 0; k < 100; k++) doubled = doubled.plus(doubled);
  model.minimize(chain.plus(doubled));
  expect([...validate(model.toProblem()).c]).toEqual([100_000, 2 ** 100]);
});

it("refuses misuse, and says why", () => {
  const { model, doors, rows } = workshop();
  const other = new Model().variable("other");
  const solution = model.solve();
  const anything = (value: unknown) => value as never;
  const attempts: [() => unknown, RegExp][] = [
    [() => doors.plus(other), /two models/],
    [() => model.constrain("c", other.atMost(1)), /"c" belongs to another model/],
    [() => model.minimize(other), /another model/],
    [() => solution.dual(other), /"other" belongs to another model/],
    [() => solution.value(model.variable("late")), /added after this solve/],
    [() => model.solution(solution.result), /not of this model/],
    [() => model.variable("doors"), /already a variable/],
    [() => model.variable("v", anything({ min: 0 })), /lower, upper/],
    [() => model.variables("v", 2, { lower: [0] }), /2 entries/],
    [() => model.constrain("c", doors.atMost(NaN)), /bounds of the constraint "c"/],
    [() => model.constrain("c", anything(doors)), /a condition/],
    [() => doors.times(anything(doors.squared())), /must be linear/],
    [() => doors.plus(anything(undefined)), /is undefined/],
    [() => doors.plus(anything(rows[0])), /an expression or/],
    [() => dot([1, 2], [doors]), /2 coefficients for 1/],
    [() => anything(doors) <= 1, /Operators/],
  ];
  for (const [attempt, message] of attempts) expect(attempt).toThrow(message);
});

it("loses no argument in silence", () => {
  const { model, doors: x, windows: y, rows } = workshop();
  const solution = model.solve();
  const before = model.toProblem();
  const calls: [object, Record<string, unknown[]>][] = [
    [x, { plus: [y], minus: [y], times: [2], squared: [], between: [0, 1] }],
    [x, { atMost: [1], atLeast: [1], equals: [1] }],
    [x.squared(), { plus: [y], minus: [y], times: [2] }],
    [model, { variable: ["a", {}], integer: ["a", {}], binary: ["a"], binaries: ["a", 1] }],
    [model, { variables: ["a", 1, {}], integers: ["a", 1, {}], setBounds: [x, { lower: 1 }] }],
    [model, { constrain: ["a", x.atMost(1), {}], minimize: [x], maximize: [x], toProblem: [] }],
    [model, { solve: [{}], solution: [solution.result] }],
    [solution, { value: [x], values: [[x]], dual: [rows[0]], slack: [rows[0]] }],
    [
      { sum, sumOfSquares },
      { sum: [[x]], sumOfSquares: [[x]] },
    ],
    [
      { dot, quadraticForm },
      { dot: [[1], [x]], quadraticForm: [[[1]], [x]] },
    ],
  ];
  for (const [owner, methods] of calls) {
    for (const [name, given] of Object.entries(methods))
      expect(() => owner[name](...given, 100)).toThrow(
        new RegExp(`^${name} takes .* but was given`),
      );
  }
  expect(() => new Model({ sense: "maximize" })).toThrow(/needs a name/);
  expect(() => model.variable("a", new Map([["lower", 0]]))).toThrow(/lower, upper/);
  expect(model.toProblem()).toEqual(before);
});

it("lets its functions be the callbacks of an array", () => {
  const { model, doors, windows } = workshop();
  const solution = model.solve();
  const totals = [[doors, windows], [doors]].map(sum);
  expectClose(totals.map(solution.value, solution), [8, 2], 1e-9);
  const rows = [[doors, windows], [doors], [windows]];
  expectClose(Array.from(rows, sum).map(solution.value, solution), [8, 2, 6], 1e-9);
});
