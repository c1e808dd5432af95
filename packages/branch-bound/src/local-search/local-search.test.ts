import { PrimalPoint, seededRandom, validate } from "@qp/core/internal";
import { objectiveAt, optimumByEnumeration } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { Jump } from "./jump.js";
import { LocalSearch } from "./local-search.js";
import { WeightedPoint } from "./weighted-point.js";

const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));

function wholeNumbers(seed) {
  const random = seededRandom(7919 * seed);
  return (low, high) => low + Math.floor(random() * (high - low + 1));
}

/** Rows of every kind around a whole point. Its last `continuous` variables are not integers. */
function randomProblem(seed, { quadratic = false, continuous = 0 } = {}) {
  const whole = wholeNumbers(seed);
  const [n, m] = [6, 4];
  const upper = list(n, () => whole(1, 3));
  const planted = upper.map((bound) => whole(0, bound));
  const A = list(m, () => list(n, () => whole(0, 1) * whole(-4, 4)));
  const activity = A.map((row) => row.reduce((sum, a, j) => sum + a * planted[j], 0));
  const slack = () => [0, 2, Infinity][whole(0, 2)];
  const half = list(n, () => list(n, () => whole(-2, 2)));
  return validate({
    c: list(n, () => whole(-9, 9)),
    H: quadratic ? half.map((row, i) => row.map((entry, j) => entry + half[j][i])) : undefined,
    offset: 3,
    A,
    rowLower: activity.map((value) => value - slack()),
    rowUpper: activity.map((value) => value + slack()),
    lower: list(n, () => 0),
    upper,
    integer: list(n - continuous, (j) => j),
  });
}

function expectSolution(problem, { best, bestObjective }) {
  const point = new PrimalPoint(problem, best);
  for (let k = 0; k < problem.n + problem.m; k++) expect(point.violation(k)).toBeLessThan(1e-8);
  for (const j of problem.integer) expect(Number.isInteger(best[j])).toBe(true);
  expect(bestObjective).toBeCloseTo(objectiveAt(problem, best), 7);
}

/** Item i is in bin k if variable bins·i + k is 1. */
function assignment(items, bins) {
  const n = items * bins;
  return {
    itemRows: list(items, (i) => list(n, (j) => +(Math.floor(j / bins) === i))),
    binRows: (weights) =>
      list(bins, (k) => list(n, (j) => (j % bins === k ? weights[Math.floor(j / bins)] : 0))),
    binary: { lower: list(n, () => 0), upper: list(n, () => 1), integer: list(n, (j) => j) },
  };
}

describe("WeightedPoint", () => {
  const total = (point) => point.penalty.reduce((sum, term) => sum + term, 0);

  it("predicts the gain of each move, and keeps what a fresh point computes", () => {
    for (let seed = 0; seed < 20; seed++) {
      const problem = randomProblem(seed, { quadratic: true, continuous: 2 });
      const whole = wholeNumbers(seed + 100);
      const [point, fresh] = list(2, () => new WeightedPoint(problem));
      for (const one of [point, fresh]) {
        one.resetWeights(0.5);
        one.load(problem.lower);
        one.setTarget(-5);
      }
      for (let k = 0; k < 30; k++) {
        const j = whole(0, problem.n - 1);
        const value = whole(0, problem.upper[j]);
        const [before, gain] = [total(point), point.gain(j, value - point.x[j], -Infinity)];
        expect(point.gain(j, value - point.x[j], gain - 1e-6)).toBe(gain);
        point.move(j, value);
        expect(before - total(point)).toBeCloseTo(gain, 9);
      }
      fresh.load(point.x);
      expect(point.gradient).toEqual(fresh.gradient);
      expect(point.penalty).toEqual(fresh.penalty);
      expect(point.violated.size).toBe(fresh.violated.size);
    }
  });
});

describe("Jump", () => {
  it("stops where the weighted violation is least", () => {
    const rows = { A: [[1], [1], [1]], rowLower: [2, 5, -Infinity], rowUpper: [Infinity, 7, 3] };
    const point = new WeightedPoint(validate({ c: [0], lower: [0], upper: [9], ...rows }));
    point.load([0]);
    const jump = new Jump(point);
    point.raiseWeight(1, 1);
    expect(jump.value(0, 1)).toBe(5);
    point.raiseWeight(2, 1.5);
    expect(jump.value(0, 1)).toBe(3);
    expect(jump.value(0, -1)).toBe(0);
  });
});

describe("LocalSearch", () => {
  it.each([false, true])("finds the optima of tiny problems (quadratic: %s)", (quadratic) => {
    for (let seed = 0; seed < 25; seed++) {
      const problem = randomProblem(seed, { quadratic });
      const optimum = optimumByEnumeration(problem);
      const search = new LocalSearch(problem, seed);
      while (search.bestObjective > optimum && search.work < 2e7) search.run(1e3);
      expectSolution(problem, search);
      expect(search.bestObjective).toBe(optimum);
    }
  });

  it("keeps to the rows with continuous variables", () => {
    for (let seed = 0; seed < 25; seed++) {
      const problem = randomProblem(seed, { continuous: 3, quadratic: seed % 2 === 0 });
      const search = new LocalSearch(problem, seed);
      while (search.bestObjective === Infinity && search.work < 2e7) search.run(5e4);
      expectSolution(problem, search);
    }
  });

  it("fills bins exactly, when the objective is the fullest bin's load", () => {
    const whole = wholeNumbers(1);
    const weights = list(8, () => [whole(20, 40), whole(20, 40)]).flatMap(([a, b]) => [
      a,
      b,
      100 - a - b,
    ]);
    const { itemRows, binRows, binary } = assignment(24, 8);
    const problem = validate({
      c: [...list(192, () => 0), 1],
      A: [...itemRows.map((row) => [...row, 0]), ...binRows(weights).map((row) => [...row, -1])],
      rowLower: list(32, (i) => (i < 24 ? 1 : -Infinity)),
      rowUpper: list(32, (i) => (i < 24 ? 1 : 0)),
      lower: [...binary.lower, 0],
      upper: [...binary.upper, Infinity],
      integer: [...binary.integer, 192],
    });
    const search = new LocalSearch(problem, 0, 1);
    while (search.bestObjective > 100 && search.work < 5e7) search.run(1e5);
    expectSolution(problem, search);
    expect(search.bestObjective).toBe(100);
  });

  it("goes the same way in one call as in many", () => {
    const whole = wholeNumbers(2);
    const { itemRows, binRows, binary } = assignment(15, 15);
    const problem = validate({
      c: list(225, () => whole(1, 999)),
      A: [...itemRows, ...binRows(list(15, () => 1))],
      rowLower: list(30, () => 1),
      rowUpper: list(30, () => 1),
      ...binary,
    });
    const [once, often] = list(2, () => new LocalSearch(problem, 5));
    for (let k = 0; k < 50; k++) often.run(500);
    once.run(often.work - once.work);
    expectSolution(problem, once);
    expect(often.best).toEqual(once.best);
    expect(often.work).toBe(once.work);
  });

  const covering = { c: [2, 3], A: [[1, 1]], rowLower: [2.5], lower: [0, 0], integer: [0] };

  it("improves a feasible start by 1-opt, before any search", () => {
    const search = new LocalSearch(validate(covering), 0);
    search.startFrom([2.2, 40]);
    expect(search.run(0)).toBe(true);
    expect(search.best[0] + search.best[1]).toBe(2.5);
  });

  it("reports only what beats a solution that it was given", () => {
    const search = new LocalSearch(validate(covering), 0);
    search.adopt([2, 0.5], 5.5);
    expect(search.run(1e4)).toBe(false);
    search.adopt([0, 2.5], 7.5);
    expect(search.run(1e4)).toBe(true);
  });

  it("ends its run on problems that are infeasible or unbounded", () => {
    const infeasible = new LocalSearch(validate({ ...covering, upper: [1, 1] }), 0);
    expect(infeasible.run(1e4)).toBe(false);
    const unbounded = validate({ ...covering, c: [-1, -1] });
    const search = new LocalSearch(unbounded, 0);
    search.run(1e4);
    expectSolution(unbounded, search);
  });
});
