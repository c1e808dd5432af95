// Files that the first release wrote must keep opening. Those in apps/cli/released are never renewed.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readProblem } from "@qp/formats";
import { solve } from "@qp/solver";
import { afterAll, expect, it } from "vitest";

const QP = fileURLToPath(new URL("../dist/qp.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "qp-"));
cpSync(fileURLToPath(new URL("../released", import.meta.url)), folder, { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));

const read = (name: string) => readFileSync(join(folder, name), "utf8");
const qp = (...args: string[]) =>
  spawnSync(process.execPath, [QP, ...args], { cwd: folder, encoding: "utf8" });

it.each([
  ["plan.json", 643 / 18],
  ["whole.json", 34.1],
])("reads and solves the problem %s", (name, objective) => {
  const { problem, warnings } = readProblem(read(name));
  expect(warnings).toEqual([]);
  expect(solve(problem).objective).toBeCloseTo(objective, 9);
});

it.each(["dense", "sparse"] as const)("warm-starts the %s method from a result", (method) => {
  const start = JSON.parse(read("result.json"));
  const result = solve(readProblem(read("plan.json")).problem, { method, start });
  expect(result).toMatchObject({ status: "optimal", iterations: 0, warnings: [] });
});

it("takes a result as the command's start, and checks it", () => {
  const { stdout } = qp("solve", "plan.json", "--start", "result.json", "--json");
  expect(JSON.parse(stdout)).toMatchObject({ status: "optimal", iterations: 0 });
  expect(qp("check", "plan.json", "result.json").status).toBe(0);
});

it("resumes a batch from its journal, and leaves what is done as it was", () => {
  const journal = read("journal.jsonl");
  const flags = ["-o", "Feas Tol 1e-8", "--time-limit", "60", "--output", "journal.jsonl"];
  const { status, stderr } = qp("batch", "plan.json", "whole.json", ...flags);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/2 done before/)]);
  expect(read("journal.jsonl")).toBe(journal);
});
