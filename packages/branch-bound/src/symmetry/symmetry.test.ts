import { seededRandom, validate } from "@qp/core/internal";
import { bestPoints, objectiveAt, optimumByEnumeration } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { SearchModel } from "../search-model.js";
import { solveInteger } from "../solve-integer.js";
import { findGenerators } from "./automorphisms.js";
import { findFreeChoices } from "./free-choices.js";

const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const binary = (n) => ({
  lower: list(n, () => 0),
  upper: list(n, () => 1),
  integer: list(n, (j) => j),
});

/** The largest set of a graph's vertices with no edge among them. */
function independentSet(n, edges) {
  const A = edges.map((edge) => list(n, (j) => +edge.includes(j)));
  return { c: list(n, () => -1), A, rowUpper: edges.map(() => 1), ...binary(n) };
}

const cycle = (n, first = 0) => list(n, (k) => [first + k, first + ((k + 1) % n)]);
const PETERSEN = [
  ...cycle(5),
  ...list(5, (k) => [k, 5 + k]),
  ...list(5, (k) => [5 + k, 5 + ((k + 2) % 5)]),
];

/** All that some permutations make of an object, where `act` applies one. */
function orbitOf(start, permutations, act) {
  const found = new Map([[JSON.stringify(start), start]]);
  for (const member of found.values()) {
    for (const image of permutations.map((p) => act(member, p)))
      found.set(JSON.stringify(image), image);
  }
  return [...found.values()];
}

const permuted = (vector, p) => p.map((j) => vector[j]);

function generatorsOf(problem, workLimit = 1e7) {
  return findGenerators(validate(problem), workLimit).generators.map(({ from, to }) =>
    list(problem.c.length, (j) => to[from.indexOf(j)] ?? j),
  );
}

const groupOrder = (problem) =>
  orbitOf([...problem.c.keys()], generatorsOf(problem), permuted).length;

/** Variables in a matrix, with random rows and costs made symmetric under a group that permutes it. */
function symmetricProblem(seed) {
  const random = seededRandom(7919 * seed);
  const whole = (low, high) => low + Math.floor(random() * (high - low + 1));
  const [height, width] = [
    [2, 4],
    [3, 3],
    [2, 5],
    [1, 7],
    [4, 2],
  ][whole(0, 4)];
  const n = height * width;
  const moving = (row, column) =>
    list(n, (j) => row(Math.floor(j / width)) * width + column(j % width));
  const [same, swap] = [(k) => k, (k) => (k < 2 ? 1 - k : k)];
  const group = [moving(same, (k) => (k + 1) % width)];
  if (width < 5 && whole(0, 1)) group.push(moving(same, swap));
  if (height > 1 && whole(0, 1))
    group.push(moving(swap, whole(0, 1) ? same : (k) => width - 1 - k));
  const leader = list(n, (j) => Math.min(...orbitOf(j, group, (k, p) => p[k])));
  const alike = (draw) => permuted(list(n, draw), leader);

  const upper = alike(() => (n < 9 ? whole(1, 2) : 1));
  const rows = list(whole(1, 3), () => {
    const row = list(n, () => (random() < 0.5 ? whole(-2, 7) : 0));
    const side = Math.floor(
      row.reduce((sum, a, j) => sum + a * upper[j], 0) * (0.3 + 0.4 * random()),
    );
    const lower = random() < 0.25 ? side - whole(0, 4) : -Infinity;
    return orbitOf(row, group, permuted).map((entries) => ({ entries, lower, side }));
  }).flat();
  const squares = orbitOf(
    list(n, () => whole(0, 1) * whole(-1, 1)),
    group,
    permuted,
  );
  const H = list(n, (i) => list(n, (j) => squares.reduce((sum, f) => sum + (f[i] * f[j]) / 4, 0)));
  const hasContinuous = height === 4 && whole(0, 1);
  return {
    c: alike(() => whole(-9, 2)),
    H: !hasContinuous && random() < 0.25 ? H : undefined,
    A: rows.map(({ entries }) => entries),
    rowLower: rows.map(({ lower }) => lower),
    rowUpper: rows.map(({ side }) => side),
    lower: list(n, () => 0),
    upper,
    integer: list(hasContinuous ? n - width : n, (j) => j),
  };
}

/** The result, and the number of bounds that symmetry gave. */
function solved(problem, settings) {
  let bounds = 0;
  const onEvent = (event) => {
    if (event.type !== "search-statistics") return;
    bounds =
      event.parts.find(({ kind, name }) => kind === "branching" && name === "symmetry")?.bounds ??
      0;
  };
  return {
    ...solveInteger(problem, { presolve: true, ...settings, onEvent }),
    symmetryBounds: bounds,
  };
}

describe("findGenerators", () => {
  it("generates the whole group of some graphs", () => {
    expect(groupOrder(independentSet(7, cycle(7)))).toBe(14);
    expect(groupOrder(independentSet(10, PETERSEN))).toBe(120);
    // Refinement alone cannot tell a hexagon from two triangles.
    const rings = [...cycle(6), ...cycle(3, 6), ...cycle(3, 9)];
    expect(groupOrder(independentSet(12, rings))).toBe(12 * 72);
  });

  it("heeds costs, bounds, integrality, sides, entries and H", () => {
    const square = independentSet(4, cycle(4));
    expect(groupOrder(square)).toBe(8);
    const changes = [
      { c: [-1 - 1e-15, -1, -1, -1] },
      { lower: [-1, 0, 0, 0] },
      { upper: [2, 1, 1, 1] },
      { integer: [1, 2, 3] },
      { rowUpper: [2, 1, 1, 1] },
      { rowLower: [1, -Infinity, -Infinity, -Infinity] },
      { A: [[2, 2, 0, 0], ...square.A.slice(1)] },
      { H: [[1]] },
      {
        H: [
          [0, 1],
          [1, 0],
        ],
      },
    ];
    for (const change of changes) expect(groupOrder({ ...square, ...change })).toBe(2);
  });

  it("matches a row with its negation", () => {
    const rows = {
      A: [
        [1, 2],
        [-2, -1],
      ],
      rowLower: [-Infinity, -2],
      rowUpper: [2, Infinity],
    };
    expect(groupOrder({ c: [1, 1], ...rows, ...binary(2) })).toBe(2);
  });

  it("finds none when H is hidden, or when it may do no work", () => {
    const square = independentSet(4, cycle(4));
    expect(generatorsOf({ ...square, H: { factor: [[1, 0, 0, 0]] } })).toEqual([]);
    expect(generatorsOf(square, 0)).toEqual([]);
  });

  it("gives only permutations that take solutions to equally good ones, whatever its limit", () => {
    for (let seed = 0; seed < 30; seed++) {
      const given = symmetricProblem(seed);
      const problem = validate({ ...given, integer: [...given.c.keys()] });
      const solutions = new Map([...bestPoints(problem)].map((x) => [String(x), x]));
      expect(generatorsOf(problem).length).toBeGreaterThan(0);
      for (const p of [...generatorsOf(problem), ...generatorsOf(problem, 300 * seed)]) {
        const isKept = (x) => {
          const image = solutions.get(String(permuted(x, p)));
          return image && objectiveAt(problem, image) === objectiveAt(problem, x);
        };
        expect([...solutions.values()].every(isKept)).toBe(true);
      }
    }
  });
});

describe("findFreeChoices", () => {
  function withChoices(given) {
    const problem = validate(given);
    const { bounds } = findFreeChoices(new SearchModel(problem), 1e-6);
    const lower = problem.lower.slice();
    for (let k = 0; k < bounds.length; k += 2) lower[bounds[k] / 2] = bounds[k + 1];
    return validate({ ...given, lower });
  }

  it("keeps an optimum of each symmetric problem", () => {
    let used = 0;
    for (let seed = 0; seed < 300; seed++) {
      const problem = symmetricProblem(seed);
      const chosen = withChoices(problem);
      if (chosen.lower.every((bound) => bound === 0)) continue;
      used++;
      expect(optimumByEnumeration(chosen)).toBeCloseTo(optimumByEnumeration(validate(problem)), 9);
    }
    expect(used).toBeGreaterThan(20);
  });

  it("puts the items that cannot share a bin in the first bins, the largest first", () => {
    const weights = [3, 7, 2, 8, 6];
    const [items, bins] = [5, 4];
    const itemOf = (j) => Math.floor(j / bins);
    const { lower } = withChoices({
      c: list(items * bins, () => 0),
      A: [
        ...list(items, (i) => list(items * bins, (j) => +(itemOf(j) === i))),
        ...list(bins, (k) => list(items * bins, (j) => (j % bins === k ? weights[itemOf(j)] : 0))),
      ],
      rowLower: list(items + bins, (i) => (i < items ? 1 : -Infinity)),
      rowUpper: list(items + bins, (i) => (i < items ? 1 : 10)),
      ...binary(items * bins),
    });
    expect(list(items, (i) => lower.slice(bins * i, bins * (i + 1)).indexOf(1))).toEqual([
      -1, 1, -1, 0, 2,
    ]);
  });
});

describe("orbital branching", () => {
  const bare = { heuristics: false, cuts: false, presolve: false };

  it("leaves an optimum of each symmetric problem", () => {
    let used = 0;
    for (let seed = 0; seed < 100; seed++) {
      const problem = symmetricProblem(seed);
      const optimum = optimumByEnumeration(validate(problem));
      for (const settings of [
        {},
        bare,
        { ...bare, cuts: true, branchSide: "down" },
        { ...bare, branching: "in-order" },
      ]) {
        const result = solved(problem, settings);
        expect(result.status, `seed ${seed}`).toBe(optimum < Infinity ? "optimal" : "infeasible");
        if (optimum < Infinity) expect(result.objective, `seed ${seed}`).toBeCloseTo(optimum, 4);
        if (result.symmetryBounds > 0) used++;
      }
    }
    expect(used).toBeGreaterThan(30);
  });

  it("shows in a few nodes that 11 pigeons do not fit 10 holes, which no plain tree can", () => {
    const [pigeons, holes] = [11, 10];
    const n = pigeons * holes;
    const pairs = list(n, (j) => list(Math.floor(j / holes), (k) => [j, j - holes * (k + 1)]));
    const apart = independentSet(n, pairs.flat());
    const housed = list(pigeons, (i) => list(n, (j) => +(Math.floor(j / holes) === i)));
    const problem = {
      ...apart,
      A: [...housed, ...apart.A],
      rowLower: [...housed.map(() => 1), ...apart.A.map(() => -Infinity)],
      rowUpper: [...housed.map(() => 1), ...apart.rowUpper],
    };
    expect(solved(problem, { ...bare, nodeLimit: 40 }).status).toBe("infeasible");
  });
});
