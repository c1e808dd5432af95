// Limits on quadratic expressions and norms, from the model to its solution and its explanation.
import { expect, it } from "vitest";
import { solveAsync } from "../async.js";
import { abs, max, Model, norm, quadraticForm, sumOfSquares, verify } from "../index.js";

function plane() {
  const model = new Model();
  return { model, x: model.variable("x"), y: model.variable("y") };
}

type Plane = ReturnType<typeof plane>;

const IDENTITY = [
  [1, 0],
  [0, 1],
];

it.each<[string, (plane: Plane) => Parameters<Model["constrain"]>[1]]>([
  ["squares", ({ x, y }) => sumOfSquares([x.minus(1), y]).atMost(25)],
  ["a form", ({ x, y }) => quadraticForm(IDENTITY, [x.minus(1), y]).atMost(25)],
  [
    "its mirror image",
    ({ x, y }) =>
      x
        .times(2)
        .plus(24)
        .atLeast(sumOfSquares([x, y])),
  ],
  ["a norm", ({ x, y }) => norm(x.minus(1), y).atMost(5)],
  ["nested functions", ({ x, y }) => max(norm([abs(x.minus(1)), norm(y)]), 2).atMost(5)],
  ["a squared norm", ({ x, y }) => norm(x.minus(1), y).squared().atMost(25)],
  [
    "a cone",
    ({ model, x, y }) =>
      sumOfSquares([x.minus(1), y]).atMost(model.variable("r", { lower: 5, upper: 5 }).times(5)),
  ],
])("finds the edge of a disc given as %s", (_, disc) => {
  const parts = plane();
  const { model, x, y } = parts;
  const limit = model.constrain("disc", disc(parts));
  model.maximize(x.times(3).plus(y.times(4)));
  const solution = model.solve();
  expect(solution.status).toBe("optimal");
  expect(solution.result.nodes).toBeUndefined();
  expect(solution.objective).toBeCloseTo(28, 5);
  expect(solution.slack(limit)).toBeCloseTo(0, 4);
  expect(verify(model.toProblem(), solution.result).faults).toEqual([]);
});

it.each(["squares", "form", "cone"])("loses no digits of a far disc given as %s", (form) => {
  const { model, x, y } = plane();
  const moves = [x.minus(1e9), y.plus(3e9)];
  const radius = model.variable("r", { lower: 0, upper: 5 });
  const squares = form === "form" ? quadraticForm(IDENTITY, moves) : sumOfSquares(moves);
  const disc = model.constrain(squares.atMost(form === "cone" ? radius.squared() : 25));
  model.maximize(moves[0].times(3).plus(moves[1].times(4)));
  const solution = model.solve();
  expect(solution.status).toBe("optimal");
  expect(solution.objective).toBeCloseTo(25, 4);
  expect(solution.slack(disc)).toBeCloseTo(0, 4);
});

it("prices, prints, edits and softens a quadratic limit", () => {
  const { model, x } = plane();
  const limit = model.constrain("limit", x.squared().atMost(4));
  model.maximize(x);
  expect(String(limit)).toBe("limit: x^2 <= 4");
  expect(model.solve().dual(limit)).toBeCloseTo(1 / 4, 4);
  model.setBounds(limit, { upper: 9 });
  expect(model.solve().objective).toBeCloseTo(3, 6);
  model.remove(limit);
  model.constrain(x.squared().atMost(1), { penalty: 0.1 });
  expect(model.solve().objective).toBeCloseTo(5 - 2.4, 6);
});

it("switches a quadratic limit with a binary", () => {
  const { model, x } = plane();
  const z = model.binary("z");
  model.setBounds(x, { upper: 10 });
  model.constrain(x.squared().atMost(4), { when: z });
  for (const [bonus, best] of [
    [7, 10],
    [9, 11],
  ]) {
    model.maximize(x.plus(z.times(bonus)));
    expect(model.solve().objective).toBeCloseTo(best, 5);
  }
});

it.each<[RegExp, (plane: Plane) => Parameters<Model["constrain"]>[1]]>([
  [/both sides/, ({ x }) => x.squared().equals(1)],
  [/not convex/, ({ x }) => x.squared().atLeast(1)],
  [/not convex/, ({ x, y }) => x.times(y).atMost(1)],
  [/lower bound of 0/, ({ x, y }) => x.squared().atMost(y.squared())],
  [/larger norm/, ({ x, y }) => norm(x, y).atLeast(1)],
  [/larger norm/, ({ x, y }) => max(norm(x, y), x).atLeast(1)],
])("refuses by name what is not convex: %s", (reason, condition) => {
  const attempt = (): unknown => {
    const parts = plane();
    parts.model.constrain("ring", condition(parts));
    return parts.model.solve();
  };
  expect(attempt).toThrow(reason);
  expect(attempt).toThrow(/"ring"/);
});

it.each(["squares", "norm"])("explains a conflict with a disc given as %s", (form) => {
  const { model, x, y } = plane();
  model.setBounds(x, { lower: 3 });
  model.constrain("idle", y.atMost(9));
  model.constrain(
    "disc",
    form === "norm" ? norm(x, y).times(6).atMost(12) : sumOfSquares([x, y]).atMost(4),
  );
  const { status, conflict, irreducible, relaxation } = model.explain();
  expect([status, irreducible]).toEqual(["infeasible", true]);
  expect(conflict.map(({ name }) => name)).toEqual(["x", "disc"]);
  expect(relaxation?.total).toBeCloseTo(1, 5);
});

it("takes cones and quadratic rows to a worker, and their duals back", async () => {
  const { model, x, y } = plane();
  model.constrain(norm(x, y).atMost(5));
  model.constrain(x.squared().atMost(9));
  model.maximize(x.times(2).plus(y));
  const { objective, result } = await solveAsync(model);
  expect(objective).toBeCloseTo(10, 5);
  expect(verify(model.toProblem(), result).faults).toEqual([]);
});
