import { Worker } from "node:worker_threads";
import { QpError, verify, type PlainEvent } from "@qp/core";
import { endlessSearch, sparseExample } from "@qp/testing";
import { afterEach, expect, it, vi } from "vitest";
import { solve } from "../solve.js";
import { startEmbeddedWorker } from "./embedded-worker.js";
import { serveSolves } from "./serve.js";
import { createSolveAsync, solveAsync } from "./solve-async.js";

afterEach(() => void vi.unstubAllGlobals());

it.each(["dense", "sparse", "interior"] as const)(
  "gives what solve gives, by the %s method",
  async (method) => {
    const { problem } = sparseExample;
    const events: PlainEvent[] = [];
    const results = await Promise.all([
      solveAsync(problem, { method, onProgress: (event) => events.push(event) }),
      solveAsync(problem, { method }),
    ]);
    for (const result of results)
      expect({ ...result, seconds: 0 }).toEqual({ ...solve(problem, { method }), seconds: 0 });
    expect(events.map(({ type }) => type)).toContain(`${method}-iteration`);
  },
);

it.each([
  ["through shared memory", true],
  ["by terminating a worker that cannot hear", false],
])("aborts with the best point so far, %s", async (_, isShared) => {
  if (!isShared) vi.stubGlobal("SharedArrayBuffer", undefined);
  const controller = new AbortController();
  const problem = endlessSearch();
  const result = await solveAsync(problem, {
    signal: controller.signal,
    onProgress: ({ type }) => type === "search-solution" && controller.abort(),
  });
  expect(result).toMatchObject({ status: "stopped", feasible: true });
  expect(verify(problem, result).faults).toEqual([]);
  expect(/terminated/.test(result.warnings.join())).toBe(!isShared);
});

it("starts no Web Worker under Deno, which could then never exit", async () => {
  const webWorker = vi.fn();
  vi.stubGlobal("Worker", webWorker);
  vi.stubGlobal("Deno", {});
  // Two at once, since one thread may be waiting from an earlier solve.
  const results = await Promise.all([1, 2].map((k) => solveAsync({ c: [1], lower: [k] })));
  expect(results.map(({ objective }) => objective)).toEqual([1, 2]);
  expect(webWorker).not.toHaveBeenCalled();
});

it("heeds a signal that is already aborted", async () => {
  expect((await solveAsync(endlessSearch(), { signal: AbortSignal.abort() })).status).toBe(
    "stopped",
  );
});

it("rejects an object that is not a problem", async () => {
  const foreign = { direction: "maximize", variables: { a: { profit: 1 } } };
  await expect(solveAsync(foreign)).rejects.toThrow(/no variables, and its fields "direction"/);
  await expect(solveAsync(Promise.resolve({}))).rejects.toThrow(QpError);
});

it("rejects with the error, and can be used again", async () => {
  const malformed = solveAsync({ c: [1, NaN] });
  await expect(malformed).rejects.toBeInstanceOf(QpError);
  await expect(malformed).rejects.toMatchObject({ field: "c", index: 1 });
  await expect(solveAsync({ H: { size: 1, multiply() {} } })).rejects.toThrow(
    /cannot go to a worker/,
  );
  const onProgress = () => expect.unreachable("from the listener");
  await expect(solveAsync(sparseExample.problem, { onProgress })).rejects.toThrow(
    /from the listener/,
  );
  expect((await solveAsync(sparseExample.problem)).status).toBe("optimal");
});

it("refuses what cannot be copied to a worker", async () => {
  const detached = Float64Array.of(1);
  structuredClone(detached, { transfer: [detached.buffer] });
  for (const problem of [{ c: new Proxy([1], {}) }, { c: detached }])
    await expect(solveAsync(problem)).rejects.toMatchObject({ code: "wrong-type" });
});

it("rejects if the worker ends without a word, and does not use a dead one again", async () => {
  const post = vi.spyOn(Worker.prototype, "postMessage");
  await solveAsync(sparseExample.problem);
  await post.mock.contexts[0].terminate();
  expect((await solveAsync(sparseExample.problem)).status).toBe("optimal");
  const endless = solveAsync(endlessSearch());
  void post.mock.contexts.at(-1).terminate();
  await expect(endless).rejects.toThrow(/no answer/);
  post.mockRestore();
});

it("keeps the workers of createSolveAsync apart, and starts one only when none is idle", async () => {
  await solveAsync({ c: [1], lower: [0] });
  const start = vi.fn(startEmbeddedWorker);
  const solveThere = createSolveAsync(start);
  for (const k of [1, 2]) expect((await solveThere({ c: [1], lower: [k] })).objective).toBe(k);
  expect(start).toHaveBeenCalledOnce();
});

it("says what is wrong with the caller's own worker", async () => {
  expect(() => createSolveAsync(new URL("file:///worker.js"))).toThrow(/a function that starts/);
  await expect(createSolveAsync(() => undefined)({ c: [1] })).rejects.toThrow(/return a Worker/);
  expect(serveSolves).toThrow(/in a worker/);
});
