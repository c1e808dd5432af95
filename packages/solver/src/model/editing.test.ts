import { seededRandom } from "@qp/core/internal";
import { expect, expectTypeOf, it } from "vitest";
import { solveAsync } from "../async.js";
import { solve } from "../solve.js";
import {
  abs,
  and,
  dot,
  max,
  Model,
  not,
  piecewise,
  sum,
  sumOfSquares,
  type Variable,
} from "./index.js";

it.each(["lp", "qp", "dense qp", "abs", "integer"])(
  "an edited %s model agrees with a fresh solve",
  (kind) => {
    const random = seededRandom(kind.length);
    const pick = <T>(list: T[]) => list[Math.floor(random() * list.length)];
    const model = new Model();
    const x = model.variables("x", kind === "integer" ? 6 : 20, { lower: 0, upper: 9 });
    const addRow = () =>
      model.constrain(dot([1, 2, 3].map(random), [x, x, x].map(pick)).atMost(1 + 5 * random()));
    const rows = Array.from({ length: 10 }, addRow);
    const loss = kind.endsWith("qp")
      ? sumOfSquares(x.slice(0, 5))
      : kind === "abs"
        ? abs(x[0].minus(x[1]))
        : 0;
    model.maximize(dot(x.map(random), x).minus(loss));
    const edits = [
      () => rows.push(addRow()),
      () => rows.length > 3 && model.remove(rows.splice(rows.indexOf(pick(rows)), 1)[0]),
      () => model.setCost(pick(x), random()),
      () => model.setBounds(pick(x), { lower: pick([0, 0, 0.2, -1]), upper: 1 + 9 * random() }),
      () => model.setBounds(pick(rows), { upper: 6 * random() - 0.3 }),
      () => model.setCoefficient(pick(rows), pick(x), pick([0, 2, -1])),
      () => {
        const column = model[kind === "integer" ? "integer" : "variable"](`y${x.length}`, {
          lower: 0,
          upper: 5,
        });
        x.push(column);
        model.setCost(column, random());
        for (const row of [pick(rows), pick(rows)]) model.setCoefficient(row, column, random());
      },
    ];
    let [warm, cold] = [0, 0];
    for (let round = 0; round < (kind === "integer" ? 40 : 150); round++) {
      do pick(edits)();
      while (random() < 0.5);
      const settings = kind === "qp" && round === 0 ? ({ method: "sparse" } as const) : {};
      const [solution, fresh] = [
        model.solve(settings),
        solve(model.toProblem(), { presolve: false }),
      ];
      expect([solution.status, solution.result.warnings]).toEqual([fresh.status, []]);
      if (fresh.feasible) expect(solution.objective).toBeCloseTo(fresh.objective, 4);
      expect(rows.map((row) => row.index)).toEqual([...rows.keys()]);
      warm += solution.result.iterations;
      cold += fresh.iterations;
    }
    if (kind !== "integer") expect(warm).toBeLessThan(cold / 3);
  },
);

function plan(products: string[]) {
  const model = new Model();
  const made = model.variables("made", products, { lower: 0, upper: (name) => name.length });
  const all = Object.values(made);
  const limit = model.constrain("limit", sum(all).atMost(6));
  model.maximize(
    dot(
      products.map((name) => name.length),
      all,
    ),
  );
  return { model, made, limit };
}

it("matches a start by name, and keeps a solution readable after edits", () => {
  const small = plan(["door", "window", "peg"]);
  const first = small.model.solve();
  for (const start of [first, first.result]) {
    const solution = plan(["ax", "window", "door", "go"]).model.solve({ start });
    expect([solution.objective, solution.result.iterations]).toEqual([36, 0]);
  }
  const late = small.model.constrain(small.made.window.atMost(1));
  small.model.remove(small.limit);
  const second = small.model.solve();
  expect([first.slack(small.limit), second.dual(late), late.index, small.limit.index]).toEqual([
    0, 6, 0, -1,
  ]);
  expect(() => second.dual(small.limit)).toThrow(/removed before it/);
  expect(() => small.model.remove(small.limit)).toThrow(/"limit" was removed/);
});

it("indexes variables by keys, with types to match", () => {
  const model = new Model();
  const x = model.integers(
    "x",
    [
      ["ann", "bo"],
      [1, 2],
    ],
    { upper: (name, day) => name.length * day },
  );
  expectTypeOf(x).toEqualTypeOf<Record<"ann" | "bo", Record<1 | 2, Variable>>>();
  model.maximize(sum(Object.values(x).flatMap(Object.values)));
  expect(model.solve().values(x)).toEqual({ ann: { 1: 3, 2: 6 }, bo: { 1: 2, 2: 4 } });
  expect(x.bo[2].name).toBe("x_bo_2");
  expect(Object.keys(model.binaries("y", ["__proto__"]))).toEqual(["__proto__"]);
});

it("prints readably, and gives a solution as JSON", () => {
  const { model, made } = plan(["door", "peg"]);
  const on = model.binary("on");
  model.constrain(abs(made.door.minus(1)).plus(2).atMost(made.peg), { when: not(on), penalty: 5 });
  expect(`${model}`.split("\n")).toEqual([
    "maximize 4 made_door + 3 made_peg",
    "subject to",
    "  limit: made_door + made_peg <= 6",
    "  _c1: -made_peg + abs(made_door - 1) <= -2 when -on + 1, or a penalty of 5",
    "variables",
    "  0 <= made_door <= 4",
    "  0 <= made_peg <= 3",
    "  0 <= on <= 1, integer",
  ]);
  expect(`${on.minus(1).squared().times(2).plus(on.times(made.peg))}`).toBe(
    "2 (on - 1)^2 + on * made_peg",
  );
  expect(`${on.plus(1).between(1, 2)}`).toBe("0 <= on <= 1");
  expect(JSON.parse(JSON.stringify(plan(["door", "peg"]).model.solve()))).toMatchObject({
    status: "optimal",
    objective: 22,
    values: { made_door: 4, made_peg: 2 },
    duals: { limit: 3 },
  });
});

it("solves in a worker, priorities included", async () => {
  const { model, made } = plan(["door", "gate"]);
  model.maximize([made.door.plus(made.gate), made.gate]);
  const { door, gate } = (await solveAsync(model)).values(made);
  expect([door, gate].map((value) => value.toFixed(9))).toEqual(["2.000000000", "4.000000000"]);
});

it("names bad input, and stays usable", () => {
  const { model, made, limit } = plan(["door", "peg"]);
  const on = model.binary("on");
  model.constrain(made.door.atMost(1), { when: on });
  const before = String(model);
  const anything = (value: unknown) => value as never;
  const attempts: [() => unknown, RegExp][] = [
    [() => model.constrain(on.atMost(1), { when: made.peg }), /binary variable.*"made_peg"/],
    [() => model.constrain(on.atMost(1), { when: new Model().binary("b") }), /another model/],
    [() => model.constrain(on.atMost(1), { penalty: -1 }), /at least 0/],
    [() => model.constrain(on.atMost(1), anything({ onlyIf: on })), /when, penalty/],
    [() => and(on, anything(made.peg.atMost(1))), /"made_peg <= 1"/],
    [() => max([]), /at least one/],
    [() => max(anything([on]), anything(0)), /one argument/],
    [
      () =>
        piecewise(on, [
          [1, 0],
          [1, 2],
        ]),
      /must rise/,
    ],
    [() => model.sos1([on, on]), /"on" twice/],
    [() => model.variables("made", ["nail", "peg"]), /already a variable named "made_peg"/],
    [() => model.variables("v", anything([["a"], 7])), /array of keys/],
    [() => model.setCoefficient(limit, on, NaN), /finite/],
    [() => model.minimize([on.squared(), on]), /only the last/],
    [() => solve(anything(model)), /model\.toProblem\(\)/],
  ];
  for (const [attempt, message] of attempts) expect(attempt).toThrow(message);
  expect(String(model)).toBe(before);
  model.variable("made_nail");

  model.setBounds(on, { upper: 2 });
  expect(() => model.solve()).toThrow(/"on" is used in logic/);
  model.setBounds(on, { upper: 1 });
  let answer: unknown = abs(on).atLeast(2);
  model.lazy(() => anything(answer));
  expect(() => model.solve()).toThrow(/cannot bring a function/);
  expect(() => model.toProblem()).toThrow(/lazy callback/);
  answer = undefined;
  expect(model.solve().objective).toBe(22);
});

it("continues from the vertex that crossover gave", () => {
  const random = seededRandom(1);
  const model = new Model();
  const x = model.variables("x", 30, { lower: 0 });
  for (let i = 0; i < 20; i++) model.constrain(dot(x.map(random), x).atMost(1 + random()));
  model.maximize(dot(x.map(random), x));
  const first = model.solve({ method: "interior" });
  model.constrain(sum(x).atMost(1000));
  const { objective, result } = model.solve();
  expect(objective).toBeCloseTo(first.objective, 9);
  expect(result.iterations).toBe(0);
});
