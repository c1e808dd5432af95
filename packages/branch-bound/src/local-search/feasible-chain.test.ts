import type { SparseMatrix } from "@qp/core";
import { seededRandom, validate } from "@qp/core/internal";
import { Dice, objectiveAt } from "@qp/testing";
import { expect, it } from "vitest";
import { solveInteger } from "../internal.js";
import { SearchModel } from "../search-model.js";
import { FeasibleChain } from "./feasible-chain.js";

const list = <T>(length: number, entry: (k: number) => T): T[] =>
  Array.from({ length }, (_, k) => entry(k));

function symmetric(n: number, entry: (i: number, j: number) => number): number[][] {
  const half = list(n, (i) => list(n, (j) => entry(i, j)));
  return list(n, (i) => list(n, (j) => half[Math.min(i, j)][Math.max(i, j)]));
}

it("moves among the solutions of a quadratic assignment, and knows their objectives", () => {
  const [size, dice, random] = [6, new Dice(1), seededRandom(1)];
  const n = size * size;
  const A = list(2 * size, (i) =>
    list(n, (j) => Number(i < size ? j % size === i : Math.floor(j / size) === i - size)),
  );
  const problem = validate({
    H: symmetric(n, () => dice.whole(-3, 3)),
    c: list(n, () => dice.whole(-3, 3)),
    A,
    rowLower: A.map(() => 1),
    rowUpper: A.map(() => 1),
    lower: list(n, () => 0),
    upper: list(n, () => 1),
    integer: list(n, (j) => j),
  });
  const chain = new FeasibleChain(new SearchModel(problem), problem.H as SparseMatrix, random);
  expect(chain.load(new Float64Array(n))).toBe(false);
  expect(chain.load(problem.c.map((_, j) => Number(j % (size + 1) === 0)))).toBe(true);
  const seen = new Set<string>();
  for (let step = 0; step < 200; step++) {
    const j = dice.whole(0, n - 1);
    const change = chain.propose(j, 1 - chain.x[j]);
    if (change < Infinity && dice.chance(0.7)) chain.accept(change);
    else chain.reject();
    expect(A.every((row) => row.reduce((sum, a, k) => sum + a * chain.x[k], 0) === 1)).toBe(true);
    expect(chain.objective).toBeCloseTo(objectiveAt(problem, chain.x), 9);
    seen.add(chain.x.join());
  }
  expect(seen.size).toBeGreaterThan(50);
});

it("anneals its way to a planted cut, which the first node then proves", () => {
  const [n, dice] = [80, new Dice(2)];
  const side = list(n, () => dice.pick([-1, 1]));
  const H = symmetric(n, (i, j) => (i !== j && dice.chance(0.08) ? -side[i] * side[j] : 0));
  const c = H.map((row) => -row.reduce((a, b) => a + b) / 2);
  const problem = {
    H,
    c,
    lower: c.map(() => 0),
    upper: c.map(() => 1),
    integer: list(n, (j) => j),
  };
  const sources: string[] = [];
  const { objective } = solveInteger(problem, {
    nodeLimit: 1,
    onEvent: (event) => void (event.type === "search-solution" && sources.push(event.source)),
  });
  const planted = Float64Array.from(side, (sign) => (sign + 1) / 2);
  expect(objective).toBeCloseTo(objectiveAt(validate(problem), planted), 9);
  expect(sources.at(-1)).toBe("annealing");
});
