import { expect, test } from "vitest";
import type { Measurement } from "../corpus/measure.js";
import { profileOf, type Run } from "./profile.js";
import { drawProfiles } from "./svg.js";

const right = (seconds: number): Measurement => ({ verdict: "right", seconds });

function run(solver: string, byProblem: Record<string, Measurement | undefined>): Run {
  const rows = Object.entries(byProblem).map(([name, measurement]) => ({
    name,
    heldOut: false,
    measurements: [measurement],
  }));
  return JSON.parse(JSON.stringify({ solvers: [solver], timeLimit: 10, rows }));
}

test("joins runs by name, and counts only right answers", () => {
  const profile = profileOf("set", [
    run("qp", { a: right(2), b: right(5), c: { verdict: "wrong", seconds: 1 } }),
    run("highs", { b: right(3), d: { verdict: "unsolved" } }),
    run("quadprog", { a: undefined }),
    run("qp", { b: right(1) }),
  ]);
  expect(profile.problems).toBe(4);
  expect(profile.curves).toEqual([
    { solver: "qp", seconds: [1, 2], timeLimit: 10 },
    { solver: "highs", seconds: [3], timeLimit: 10 },
  ]);
});

test("each decade of time is equally wide", () => {
  const profile = profileOf("LP & QP", [run("qp", { a: right(0.1), b: right(1) })]);
  const svg = drawProfiles([profile], 3);
  expect(svg).toContain('d="M36 194H36V121H153V48H270"');
  expect(svg).toContain("LP &amp; QP");
});

test("draws a time of zero, and a solver that solved nothing", () => {
  const runs = [run("qp", { a: right(0) }), run("highs", { a: { verdict: "unsolved" } })];
  const profiles = [profileOf("both", runs), profileOf("one", runs.slice(1))];
  expect(drawProfiles(profiles, 1)).not.toMatch(/NaN|Infinity/);
});
