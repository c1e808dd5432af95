import { setImmediate, setTimeout } from "node:timers/promises";
import { PausableSearch } from "@qp/branch-bound/internal";
import { QpError } from "@qp/core";
import { solve } from "@qp/solver";
import { endlessSearch, expectVerified, marketSplit, plantedProblem } from "@qp/testing";
import { afterAll, describe, expect, test } from "vitest";
import { solveMany, solveParallel, threadExecutor } from "./index.js";
import { startHeuristicThread } from "./search/heuristic-thread.js";
import { decode, encode, PROTOCOL } from "./task.js";
import { ThreadPool } from "./threads.js";
import { perform } from "./worker.js";

const executor = threadExecutor(2);
afterAll(() => executor.close());

async function collect(outcomes) {
  const all = [];
  for await (const outcome of outcomes) all.push(outcome);
  return all.sort((a, b) => a.index - b.index);
}

/** An executor on this thread, which passes each task through `spy`. */
const inline = (spy = () => {}) => ({
  concurrency: async () => 3,
  async run(task) {
    await setImmediate();
    await spy(decode(task));
    return perform({ task, stopFlag: new Int32Array(1) });
  },
  close: async () => {},
});

test("threads may be closed at any moment of their start", async () => {
  for (let wait = 20; wait < 260; wait += 8) {
    const starting = threadExecutor(2);
    await setTimeout(wait);
    await expect(starting.close()).resolves.toBeUndefined();
  }
}, 30_000);

describe("solveMany", () => {
  const planted = (seed) => plantedProblem(seed, { n: 6, m: 4 }).problem;

  test("gives each problem the result of solve, once, even from a source that reuses its object", async () => {
    function* source() {
      const reused = {};
      for (let seed = 0; seed < 500; seed++) yield Object.assign(reused, planted(seed));
    }
    const outcomes = await collect(solveMany(source(), { threads: 2 }));
    expect(outcomes.map(({ index }) => index)).toEqual([...Array(500).keys()]);
    for (const { index, result } of outcomes) expect(result.x).toEqual(solve(planted(index)).x);
  });

  test("a bad problem fails alone, with its own error", async () => {
    const problems = [
      planted(1),
      { c: [NaN] },
      { H: { size: 1, multiply() {} } },
      { file: "max x st c: x <= 2 end" },
      { file: "max x st <" },
    ];
    const [good, nan, operator, file, broken] = await collect(solveMany(problems, { executor }));
    expect(good.result.status).toBe("optimal");
    expect(nan.error).toBeInstanceOf(QpError);
    expect(nan.error).toMatchObject({ field: "c", index: 0 });
    expect(operator.error.message).toMatch(/operator for H cannot be sent/);
    expect(file).toMatchObject({ result: { objective: 2 }, names: { columns: ["x"] } });
    expect(broken.error.line).toBe(1);
  });

  test("a task that is rejected fails only the problem that brought it down", async () => {
    const problems = Array.from({ length: 300 }, (_, k) => ({ c: [1], lower: [k] }));
    const sizes = [];
    const fragile = inline(({ items }) => {
      if (!items.some((item) => decode(item).lower[0] === 250)) return;
      sizes.push(items.length);
      throw new Error("out of memory");
    });
    const outcomes = await collect(solveMany(problems, { executor: fragile }));
    expect(outcomes.map(({ result, error }) => result?.objective ?? error.message)).toEqual(
      problems.map((_, k) => (k === 250 ? "out of memory" : k)),
    );
    expect(sizes.at(-1)).toBe(1);
  });

  describe("with a worker that is not to be trusted", () => {
    async function tampered(tamper) {
      const honest = inline();
      const run = async (task) => {
        const reply = decode(await honest.run(task));
        tamper(reply.value.replies[0].value, reply.value);
        return encode(reply);
      };
      const source = [{ file: "max x st c: x <= 2 end" }];
      return (await collect(solveMany(source, { executor: { ...honest, run } })))[0];
    }

    test.each([
      [({ result }) => (result.objective = 3), /does not hold.*objective at x is 2/],
      [({ result }) => (result.x[0] = result.objective = 1), /does not hold/],
      [({ result }) => (result.x = new Float64Array(2)), /malformed x/],
      [({ result }) => (result.status = "solved"), /malformed status/],
      [({ result }) => (result.certificate = { type: "ray" }), /malformed certificate/],
      [(solved) => (solved.result = null), /malformed status/],
      [(_, group) => (group.replies = [7]), /reply is malformed/],
      [(_, group) => group.replies.pop(), /did not answer for each problem/],
    ])("refuses a false or malformed result, case %#", async (tamper, message) => {
      const { index, result, error } = await tampered(tamper);
      expect([index, result, error.message]).toEqual([
        0,
        undefined,
        expect.stringMatching(message),
      ]);
    });

    test("takes only the fields of a result, and the names from its own file", async () => {
      const outcome = await tampered((solved) => {
        Object.assign(solved, { index: 9, names: { columns: ["y"] } });
        Object.assign(solved.result, { file: "other.lp", digest: "0" });
      });
      expect(outcome).toMatchObject({ index: 0, names: { columns: ["x"] } });
      expect(Object.keys(outcome.result)).not.toContain("file");
      expect(Object.keys(outcome.result)).not.toContain("digest");
    });
  });

  test("draws no further ahead than a few groups, and lets an endless source go", async () => {
    let [drawn, taken, closed] = [0, 0, false];
    const sizes = [];
    function* endless() {
      try {
        for (; ; drawn++) yield { c: [1], lower: [drawn] };
      } finally {
        closed = true;
      }
    }
    const spy = inline(({ items }) => sizes.push(items.length));
    for await (const { index, result } of solveMany(endless(), { executor: spy })) {
      expect(result.objective).toBe(index);
      expect(drawn - taken).toBeLessThanOrEqual(8 * 1000);
      if (++taken === 20_000) break;
    }
    expect(closed).toBe(true);
    expect(sizes[0]).toBe(1);
    expect(Math.max(...sizes)).toBeGreaterThan(10);
  });

  test("serves a source that waits for the last outcome", async () => {
    let release = () => {};
    async function* chained() {
      for (let k = 0; k < 20; k++) {
        const heard = new Promise((resolve) => (release = resolve));
        yield { c: [1], lower: [k] };
        await heard;
      }
    }
    const objectives = [];
    for await (const { result } of solveMany(chained(), { executor })) {
      objectives.push(result.objective);
      release();
    }
    expect(objectives).toEqual([...Array(20).keys()]);
  });

  test("a stop ends the solves under way, and draws no more", async () => {
    const problems = Array.from({ length: 50 }, endlessSearch);
    const outcomes = await collect(
      solveMany(problems, { executor, signal: AbortSignal.timeout(300) }),
    );
    expect(outcomes.length).toBeLessThan(10);
    expect(new Set(outcomes.map(({ result }) => result.status))).toEqual(new Set(["stopped"]));
  });
});

describe("solveParallel", () => {
  test.each(["minimize", "maximize"])("finds the optimum of solve, to %s", async (sense) => {
    const split = marketSplit(3, 22);
    const problem = sense === "minimize" ? split : { ...split, sense, c: split.c.map((c) => -c) };
    const sign = sense === "minimize" ? 1 : -1;
    const { objective } = solve(problem);
    const events = [];
    const result = await solveParallel(problem, {
      executor,
      onEvent: (event) => events.push(event),
    });
    expectVerified(problem, result);
    expect(result.objective).toBeCloseTo(objective, 6);
    expect([events[0].type, events.at(-1).type]).toEqual(["begin", "end"]);
    for (const { bound } of events.filter((event) => "bound" in event))
      expect(sign * bound).toBeLessThanOrEqual(sign * objective + 1e-6);
  });

  test("limits and stops give the best solution and a valid bound", async () => {
    const problem = endlessSearch();
    for (const [settings, status] of [
      [() => ({ timeLimit: 0.8 }), "time-limit"],
      [() => ({ nodeLimit: 20_000 }), "node-limit"],
      [() => ({ signal: AbortSignal.timeout(800) }), "stopped"],
    ]) {
      const result = await solveParallel(problem, { executor, ...settings() });
      expectVerified(problem, result, status);
      expect(result.feasible).toBe(true);
      expect(result.bound).toBeLessThan(result.objective);
      if (status === "node-limit") expect(result.nodes).toBeLessThanOrEqual(20_000);
    }
  });

  test("workers are sent the model only until they have it", async () => {
    const tasks = [];
    const spy = inline((task) => tasks.push(task));
    const shouldStop = () => tasks.length >= 12;
    const result = await solveParallel(endlessSearch(), { executor: spy, shouldStop });
    expect(result.status).toBe("stopped");
    expect(tasks[0].model).toBeDefined();
    expect(tasks.filter(({ model }) => !model).length).toBeGreaterThan(0);
  });

  test("a subtree that never comes back is searched by the calling thread", async () => {
    const problem = marketSplit(3, 22);
    let lost = 0;
    const lossy = inline(() => new Promise(() => lost++));
    const result = await solveParallel(problem, { executor: lossy });
    expect(lost).toBe(3);
    expectVerified(problem, result);
    expect(result.objective).toBeCloseTo(solve(problem).objective, 6);
  });

  test("goes on alone, with a warning, if a task fails or there is no worker", async () => {
    const failing = inline(() => Promise.reject(new Error("lost")));
    const problem = marketSplit(3, 22);
    const alone = await solveParallel(problem, { executor: failing });
    expect(alone.objective).toBeCloseTo(solve(problem).objective, 6);
    expect(alone.warnings).toEqual([expect.stringMatching(/on one thread.*: lost/)]);

    let asked = false;
    const empty = { ...failing, concurrency: async () => ((asked = true), 0) };
    const result = await solveParallel(endlessSearch(), {
      executor: empty,
      shouldStop: () => asked,
    });
    expect(result.warnings).toEqual([expect.stringMatching(/No worker/)]);
  });

  test("a second thread finds solutions for a slow first one", async () => {
    const sources = [];
    const pause = new Int32Array(new SharedArrayBuffer(4));
    const result = await solveParallel(endlessSearch(), {
      threads: 2,
      heuristics: true, // from the start, with no plain search
      onEvent: (event) => event.type === "search-solution" && sources.push(event.source),
      // This thread crawls, so that the other is first to a better solution.
      shouldStop: () => sources.includes("second thread") || !Atomics.wait(pause, 0, 0, 100),
    });
    expectVerified(endlessSearch(), result, "stopped");
    expect(sources).toContain("second thread");
  });

  test("a second thread starts and trades without a turn of the event loop", async () => {
    let isHeard = false;
    const pause = new Int32Array(new SharedArrayBuffer(4));
    const search = new PausableSearch(endlessSearch(), {
      timeLimit: 100,
      heuristics: true,
      onEvent: (event) => (isHeard ||= event.source === "second thread"),
      shouldStop: () => isHeard || !Atomics.wait(pause, 0, 0, 100),
    });
    const pool = new ThreadPool(1);
    const stop = startHeuristicThread(search, pool);
    const result = search.advance(Infinity);
    stop();
    await pool.close();
    expect(result).toMatchObject({ status: "stopped", feasible: true });
  });

  test("an easy search gives the very result of solve", async () => {
    const problem = marketSplit(1, 8);
    const result = await solveParallel(problem, { threads: 2 });
    expect({ ...result, seconds: 0 }).toEqual({ ...solve(problem), seconds: 0 });
  });

  test("says what cannot be sent or shared", async () => {
    const problem = { c: [1], lower: [0.5], integer: [0] };
    await expect(solveParallel(problem, { monitor() {} })).rejects.toThrow(/monitor is a function/);
    await expect(solveParallel(problem, { basisFactor() {} })).rejects.toThrow(/basisFactor/);
    await expect(solveParallel({ ...problem, H: { size: 1, multiply() {} } })).rejects.toThrow(
      /operator/,
    );
    await expect(solveParallel(problem, { threads: 0 })).rejects.toThrow(/threads must be/);
    expect((await solveParallel({ c: [1], lower: [1] })).warnings[0]).toMatch(/one thread/);
  });
});

test.each([
  [encode({ protocol: 0 }), /same version/],
  [encode({ protocol: PROTOCOL, kind: "other" }), /neither/],
  [Uint8Array.of(1, 2, 3), /deserialize/],
])("a malformed task is answered with a failure, case %#", async (task, message) => {
  const reply = decode(await executor.run(task, new AbortController().signal));
  expect(reply.failure.message).toMatch(message);
});
