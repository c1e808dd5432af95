import { seededRandom, transpose, validate } from "@qp/core/internal";
import { describe, expect, it } from "vitest";
import { Activity, CliqueTable, ConflictAnalysis, ConflictPool, Domain } from "./internal.js";
import { inequalitiesOf, LinearPropagator, minus, plus, valueAt } from "./internal.js";

function domainOf(problem, capacity = 4) {
  const { A, n, lower, upper, rowLower, rowUpper, integer } = validate(problem);
  const isInteger = Uint8Array.from({ length: n }, (_, j) => +integer.includes(j));
  const domain = new Domain(lower, upper, isInteger);
  const rows = inequalitiesOf(transpose(A), rowLower, rowUpper);
  const pool = domain.attach(new ConflictPool(domain, capacity));
  domain.attach(new LinearPropagator("rows", domain, rows, 1e-6));
  return { domain, pool, rows };
}

/** A small problem, and its feasible points on a grid that holds the half-integers of the last variable. */
function randomCase(seed) {
  const random = seededRandom(seed);
  const whole = (low, high) => low + Math.floor(random() * (high - low + 1));
  const [n, m, unit] = [7, whole(3, 7), seed % 2 ? 1 : 0.25];
  const lower = Array.from({ length: n }, () => (random() < 0.8 ? 0 : -1));
  const upper = lower.map((low) => low + (random() < 0.7 ? 1 : 3));
  const A = Array.from({ length: m }, () =>
    lower.map(() => (random() < 0.5 ? unit * whole(-4, 4) : 0)),
  );
  const dot = (row, x) => row.reduce((sum, a, j) => sum + a * x[j], 0);
  const rowUpper = A.map(
    (row) =>
      dot(
        row,
        lower.map((low, j) => whole(low, upper[j])),
      ) + unit,
  );
  const rowLower = rowUpper.map((side) => (random() < 0.3 ? side - 2 * unit : -Infinity));
  const integer = [...lower.keys()].slice(0, seed % 3 ? n : n - 1);
  let points = [[]];
  for (let j = 0; j < n; j++) {
    const step = integer.includes(j) ? 1 : 0.5;
    const values = Array.from(
      { length: (upper[j] - lower[j]) / step + 1 },
      (_, k) => lower[j] + k * step,
    );
    points = points.flatMap((x) => values.map((value) => [...x, value]));
  }
  points = points.filter((x) =>
    A.every((row, i) => rowLower[i] <= dot(row, x) && dot(row, x) <= rowUpper[i]),
  );
  return { problem: { A, rowLower, rowUpper, lower, upper, integer }, points, whole };
}

const satisfies = (x, bounds) =>
  bounds.every((s, k) => k % 2 === 1 || valueAt(x, s) >= bounds[k + 1] - 1e-9);

describe("on random problems", () => {
  it("each reason holds before its bound and implies it, and no conflict holds at a solution", () => {
    let [reasons, conflicts] = [0, 0];
    for (let seed = 0; seed < 250; seed++) {
      const { problem, points, whole } = randomCase(seed);
      const { domain, pool } = domainOf(problem);
      const analysis = new ConflictAnalysis(domain);
      let feasible = domain.propagate();
      for (let step = 0; step < 60 && (feasible || domain.level > 0); step++) {
        const { trail } = domain;
        for (let p = domain.endOfLevel(0); p < trail.length; p++) {
          const reason = [];
          const add = (s, value) => {
            if (domain.boundBefore(s, p) < value)
              expect.fail(`Seed ${seed}: a reason comes too late.`);
            reason.push(s, value);
          };
          if (!domain.explain(p, trail.value[p], { add })) continue;
          reasons++;
          const bound = [trail.variable[p], trail.value[p]];
          if (points.some((x) => satisfies(x, reason) && !satisfies(x, bound))) {
            expect.fail(`Seed ${seed}: a reason does not imply its bound.`);
          }
        }
        const open = problem.integer.filter((j) => !domain.isFixed(j));
        const conflict = feasible ? undefined : analysis.analyzeFailure();
        if (conflict) {
          conflicts++;
          expect(points.filter((x) => satisfies(x, conflict.bounds))).toEqual([]);
          if (conflict.bounds.length === 0) break;
          pool.add(conflict.bounds, conflict.levels);
        }
        if (feasible && open.length > 0) {
          const s = 2 * open[whole(0, open.length - 1)] + whole(0, 1);
          feasible = domain.decide(s, domain.bound[s] + 1);
        } else {
          domain.backtrack(whole(0, Math.max(0, domain.level - 1)));
          feasible = domain.propagate();
        }
      }
      if (!feasible && domain.level === 0) expect(points).toEqual([]);
      const global = [...domain.globalBound].flatMap((value, s) => [s, value]);
      expect(points.every((x) => satisfies(x, global))).toBe(true);
    }
    expect(reasons).toBeGreaterThan(600);
    expect(conflicts).toBeGreaterThan(50);
  });

  it("at most one literal of each clique is true at a solution", () => {
    let count = 0;
    for (let seed = 0; seed < 250; seed++) {
      const { problem, points } = randomCase(seed);
      const { domain, rows } = domainOf(problem);
      if (!domain.propagate()) continue;
      const table = new CliqueTable(7);
      table.addFrom(rows, domain, 1e-6, Infinity);
      for (const clique of table.cliques) {
        const trueAt = (x) => clique.filter((s) => valueAt(x, s) > domain.bound[s]).length;
        expect(points.filter((x) => trueAt(x) > 1)).toEqual([]);
        expect(table.areAdjacent(clique[0], clique[1])).toBe(true);
        count++;
      }
    }
    expect(count).toBeGreaterThan(30);
  });
});

it("a clique grows from its last candidate on, and takes no variable twice", () => {
  const table = new CliqueTable(4);
  table.add([plus(0), plus(1), plus(2)]);
  table.add([plus(0), minus(2)]);
  table.add([plus(0), plus(3)]);
  const clique = [plus(0)];
  table.grow(clique, [plus(3), plus(1), minus(2), plus(2)]);
  expect(clique).toEqual([plus(0), plus(2), plus(1)]);
});

it("backtracking restores the bounds", () => {
  const { domain } = domainOf({ A: [[2, 3]], rowUpper: [12], lower: [0, 0], integer: [0] });
  domain.propagate();
  expect([...domain.upper]).toEqual([6, 4]);
  domain.decide(plus(0), 3);
  expect([...domain.lower, ...domain.upper]).toEqual([3, 0, 6, 2]);
  domain.backtrack(0);
  expect([...domain.lower, ...domain.upper]).toEqual([0, 0, 6, 4]);
});

it("two propagators do not raise each other's bounds for ever", () => {
  const atLeastOneAbove = (row) => ({ A: [row], rowLower: [1], lower: [0, 0], integer: [0, 1] });
  const { domain } = domainOf(atLeastOneAbove([1, -1]));
  const { rows } = domainOf(atLeastOneAbove([-1, 1]));
  domain.attach(new LinearPropagator("other rows", domain, rows, 1e-6));
  domain.propagate();
  domain.decide(plus(0), domain.lower[0] + 1);
  expect(domain.trail.length).toBeLessThan(1e4);
  expect(domain.changes[plus(0)] + domain.changes[plus(1)]).toBe(domain.trail.length);
  domain.backtrack(0);
  expect(domain.changes[plus(0)] + domain.changes[plus(1)]).toBe(domain.trail.length);
});

it.each([1e6, 1e13, 1e15])("a big M of %d widens no tolerance", (M) => {
  // With z = 1 the row is x + 4 ≤ y.
  const bounds = { lower: [2, 0, 0], upper: [100, 100, 1], integer: [0, 2] };
  const { domain } = domainOf({ A: [[1, -1, M]], rowUpper: [M - 4], ...bounds });
  expect(domain.propagate() && domain.decide(plus(2), 1)).toBe(true);
  expect(domain.decide(minus(1), -5)).toBe(false);
});

it("an activity keeps a small term beside large ones that cancel", () => {
  const activity = new Activity();
  activity.add(1e15 + 1, 33);
  activity.add(0.5, 1);
  activity.add(-1e15, 33);
  expect(activity.slack(40)).toBe(6.5);
  expect(activity.slackWithout(40, 0.5, 1)).toBe(7);
  expect(activity.error).toBe(0);
});
