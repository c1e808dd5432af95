// Both ends of the queue in this process, with a Redis server of the test's own.
import { QpError } from "@qp/core";
import { solve } from "@qp/solver";
import { endlessSearch, hasRedis, marketSplit, RedisServer, until } from "@qp/testing";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { solveMany, solveParallel } from "../index.js";
import { queueExecutor, serveQueue } from "../redis.js";

describe.skipIf(!hasRedis())("on a server", () => {
  let server: RedisServer;
  beforeAll(async () => void (server = await RedisServer.start()));
  afterAll(() => server.stop());

  async function open(make, queue, more = {}) {
    const end = await make({ url: server.url(), queue, threads: 1, ...more });
    onTestFinished(() => end.close());
    return end;
  }
  const atLeast = (k) => ({ c: [1], lower: [k] });
  async function objectives(problems, settings) {
    const all = [];
    for await (const { index, result, error } of solveMany(problems, settings))
      all[index] = error ?? result.objective;
    return all;
  }

  test.each([
    [(url) => ({ url: `${url}/abc` }), "url"],
    [(url) => ({ url: url.replace("secret", "100%") }), "url"],
    [(url) => ({ url: url.replace("redis", "http") }), "url"],
    [(url) => ({ url, queue: "a:b" }), "queue"],
    [(url) => ({ url, queue: "" }), "queue"],
  ])("refuses a malformed address, case %#", async (spoil, field) => {
    for (const make of [queueExecutor, serveQueue])
      await expect(make(spoil(server.url()))).rejects.toMatchObject({ code: "bad-setting", field });
  });

  test("counts the workers of its own database, for a user who is no administrator", async () => {
    server.command("acl", "setuser", "plain", "on", ">word", "~*", "+@all", "-@admin");
    const url = server.url("word", "plain");
    await open(serveQueue, "counted", { url: `${url}/1` });
    const worker = await open(serveQueue, "counted", { url, threads: 2 });
    const executor = await open(queueExecutor, "counted", { url });
    expect(await executor.concurrency()).toBe(2);
    expect(await objectives([atLeast(4)], { executor })).toEqual([4]);
    await worker.close();
    await until(async () => (await executor.concurrency()) === 0);
    await expect(queueExecutor({ url: `${url}/99` })).rejects.toBeInstanceOf(QpError);
  });

  test("leaves no task or result behind, and stops a task that is no longer wanted", async () => {
    await open(serveQueue, "tidy");
    const executor = await open(queueExecutor, "tidy");
    const stop = new AbortController();
    const abandoned = objectives([endlessSearch(), endlessSearch()], {
      executor,
      signal: stop.signal,
    });
    await until(() => server.command("llen", "bull:tidy:active") === "1");
    stop.abort();
    await abandoned;
    const large = { c: new Float64Array(2000), lower: new Float64Array(2000) };
    expect(await objectives(Array(20).fill(large), { executor })).toEqual(Array(20).fill(0));
    await executor.close();
    const keys = () => server.command("keys", "bull:tidy:*").split("\n");
    await until(() => keys().every((key) => /^bull:tidy:[a-z-]+$/.test(key)));
    expect(Number(server.command("memory", "usage", "bull:tidy:events"))).toBeLessThan(30_000);
  });

  test("sends again the jobs that a restart has lost", async () => {
    await open(serveQueue, "restarted");
    const executor = await open(queueExecutor, "restarted");
    server.command("hset", "bull:restarted:meta", "paused", "1");
    const batch = objectives([1, 2, 3, 4, 5].map(atLeast), { executor });
    await until(() => server.command("get", "bull:restarted:id") === "2");
    await server.restart();
    expect(await batch).toEqual([1, 2, 3, 4, 5]);
  });

  test("outlasts a frozen server, and uses it again when it thaws", async () => {
    await open(serveQueue, "frozen");
    const executor = await open(queueExecutor, "frozen");
    server.freeze();
    onTestFinished(() => server.thaw());
    const batch = objectives([atLeast(1)], { executor }).catch((error) => error);
    const limited = await solveParallel(endlessSearch(), { executor, timeLimit: 0.3 });
    const signal = AbortSignal.timeout(300);
    const stopped = await solveParallel(endlessSearch(), { executor, signal });
    expect([limited.status, stopped.status]).toEqual(["time-limit", "stopped"]);
    expect(await batch).toMatchObject({ code: "unreachable" });

    const problem = marketSplit(3, 20);
    const alone = await solveParallel(problem, { executor });
    expect(alone.objective).toBeCloseTo(solve(problem).objective, 6);
    expect(alone.warnings).toEqual([expect.stringMatching(/on one thread.*Redis.*was lost/)]);

    server.thaw();
    await until(() => executor.concurrency().then(Boolean, () => false));
    expect(await objectives([atLeast(2)], { executor })).toEqual([2]);
  });
});
