import { seededRandom } from "@qp/core/internal";
import { expectClose } from "@qp/testing";
import peer from "quadprog";
import { expect, it } from "vitest";
import { solveQP } from "./quadprog.js";

type Arguments = Parameters<typeof solveQP>;
const vector = (entries: number[]) => [NaN, ...entries];
const matrix = (rows: number[][]) => [[], ...rows.map(vector)];

function expectSameAsPeer(...given: Arguments) {
  const copy = structuredClone(given);
  const ours = solveQP(...given);
  expect(given).toEqual(copy);
  const theirs = peer.solveQP(...copy);
  expect(ours.message).toBe(theirs.message);
  if (ours.message !== "") return ours;
  for (const name of ["solution", "value", "unconstrained_solution"] as const)
    expectClose(ours[name].slice(1), theirs[name].slice(1), 1e-8);
  expectClose(ours.Lagrangian.slice(1), theirs.Lagrangian.slice(1).map(Math.abs), 1e-7);
  expect(ours.iact.slice(1).sort()).toEqual(theirs.iact.slice(1).sort());
  expect(Object.keys(ours)).toEqual(Object.keys(theirs));
  return ours;
}

const D = matrix([
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]);
const A = matrix([
  [-4, 2, 0],
  [-3, 1, -2],
  [0, 0, 1],
]);
const [d, b] = [vector([0, 5, 0]), vector([-8, 2, 0])];

it("gives quadprog's result on its own example, and with a factorized D", () => {
  expect(expectSameAsPeer(D, d, A, b).iterations.slice(1)).toEqual([3, 0]);
  expectSameAsPeer(
    matrix([
      [2, 1, -1],
      [0, 1, 3],
      [0, 0, 0.5],
    ]),
    d,
    A,
    b,
    1,
    [0, 1],
  );
});

it("agrees with quadprog on random problems with equalities and bounds", () => {
  for (let seed = 0; seed < 200; seed++) {
    const random = seededRandom(seed);
    const draw = (length: number) => Array.from({ length }, () => 2 * random() - 1);
    const [n, rows] = [3 + (seed % 9), 2 + (seed % 7)];
    const F = draw(n).map(() => draw(n));
    const H = F.map((u, i) =>
      F.map((v, j) => u.reduce((sum, entry, k) => sum + entry * v[k], Number(i === j))),
    );
    const normals = F.map((_, j) => [
      ...draw(rows),
      ...F.flatMap((_, k) => [Number(j === k), -Number(j === k)]),
    ]);
    const bounds = [
      ...draw(rows).map((entry) => entry / 2),
      ...draw(2 * n).map((entry) => entry / 2 - 0.5),
    ];
    expectSameAsPeer(
      matrix(H),
      vector(draw(n).map((entry) => 9 * entry)),
      matrix(normals),
      vector(bounds),
      seed % 3,
    );
  }
});

it("has quadprog's messages", () => {
  const messages = [
    expectSameAsPeer(D, d, A, b, 4),
    expectSameAsPeer(D, d, A, vector([1])),
    expectSameAsPeer(D, vector([1]), A, b),
    expectSameAsPeer(matrix([[-1]]), vector([1]), matrix([[1]]), vector([0])),
    expectSameAsPeer(matrix([[1]]), vector([1]), matrix([[1, -1]]), vector([1, 0])),
  ].map(({ message }) => message);
  expect(new Set(messages).size).toBe(5);
});

it("also takes a singular D and repeated equalities, and names an entry that is not a number", () => {
  const result = solveQP(
    matrix([
      [1, 1],
      [1, 1],
    ]),
    vector([1, 0]),
    matrix([
      [1, 2, 0],
      [1, 2, 1],
    ]),
    vector([1, 2, 0]),
    2,
  );
  expect(result.message).toBe("");
  expectClose(result.solution.slice(1), [1, 0], 1e-14);
  expect(() => solveQP(D, vector([0, NaN, 0]), A, b)).toThrow("dvec[2] is NaN");
});
