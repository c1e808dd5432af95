// qp batch, qp worker and --threads, as processes, with a Redis server of the test's own on loopback.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { writeProblem } from "@qp/formats";
import { solve } from "@qp/solver";
import { endlessSearch, freePort, hasRedis, marketSplit, RedisServer, until } from "@qp/testing";
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";

const QP = fileURLToPath(new URL("../dist/qp.js", import.meta.url));
const folder = fs.mkdtempSync(join(tmpdir(), "qp-"));
const path = (name) => join(folder, name);
const linesOf = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const saved = (name) =>
  fs.existsSync(path(name)) ? linesOf(fs.readFileSync(path(name), "utf8")) : [];

const children = [];
afterEach(() => children.splice(0).forEach((child) => child.kill("SIGKILL")));
afterAll(() => fs.rmSync(folder, { recursive: true }));

function start(...args) {
  const child = spawn(process.execPath, [QP, ...args], { cwd: folder });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (output[name] += text));
  children.push(child);
  return { child, output, ended: once(child, "close").then(([status]) => ({ status, ...output })) };
}
const qp = (...args) => start(...args).ended;

const SMALL = Array.from({ length: 6 }, (_, k) => `small${k}.lp`);
SMALL.forEach((name, k) => fs.writeFileSync(path(name), `max x st c: x <= ${k} end`));
fs.writeFileSync(path("bad.lp"), "max x st <");
fs.writeFileSync(path("endless.lp"), writeProblem(endlessSearch(), "lp"));
const search = marketSplit(3, 23);
fs.writeFileSync(path("search.lp"), writeProblem(search, "lp"));

describe("on threads", () => {
  it("writes one line for each file, and a bad file fails alone", async () => {
    const { status, stdout, stderr } = await qp("batch", ...SMALL, "bad.lp", "absent.lp");
    const lines = Object.fromEntries(linesOf(stdout).map((line) => [line.file, line]));
    expect(SMALL.map((name) => lines[name].objective)).toEqual([0, 1, 2, 3, 4, 5]);
    expect(lines["bad.lp"].error).toMatch(/^bad\.lp, line 1/);
    expect(lines["absent.lp"].error).toMatch(/no such file/);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/8 of 8 files/)]);
  });

  it("after an interruption, does only what is missing or has changed", async () => {
    const run = start("batch", "endless.lp", ...SMALL, "--threads", "2", "--output", "out.jsonl");
    await until(() => saved("out.jsonl").length === SMALL.length);
    run.child.kill("SIGINT");
    expect((await run.ended).status).toBe(5);

    fs.appendFileSync(path("out.jsonl"), '{"formatVersion":1,"file":"endl');
    fs.writeFileSync(path("new.lp"), "max x st c: x <= 7 end");
    expect((await qp("batch", "new.lp", ...SMALL, "--output", "out.jsonl")).stderr).toMatch(
      /6 done before, 1 optimal/,
    );
    fs.writeFileSync(path("new.lp"), "max x st c: x <= 8 end");
    expect((await qp("batch", "new.lp", ...SMALL, "--output", "out.jsonl")).status).toBe(0);
    expect(
      saved("out.jsonl")
        .map(({ objective }) => objective)
        .sort(),
    ).toEqual([0, 1, 2, 3, 4, 5, 8]);
  });

  it("leaves alone an output file that is not its own", async () => {
    fs.writeFileSync(path("notes.txt"), "my notes\n");
    const { status, stderr } = await qp("batch", ...SMALL, "--output", "notes.txt");
    expect([status, stderr]).toEqual([2, expect.stringMatching(/line 1: this is not the output/)]);
    expect(fs.readFileSync(path("notes.txt"), "utf8")).toBe("my notes\n");
  });

  it("shares a search, which Ctrl-C stops with the best solution", async () => {
    const run = start("solve", "endless.lp", "--threads", "2", "--json", "-o", "Print Level 5");
    const isDeepInTree = () => /^ +[5-9]\d{3} /m.test(run.output.stderr);
    await until(isDeepInTree);
    run.child.kill("SIGINT");
    const { status, stdout } = await run.ended;
    expect([status, JSON.parse(stdout)]).toMatchObject([5, { status: "stopped", feasible: true }]);
  });
});

it("names an unreachable Redis, without its password", async () => {
  const url = `redis://:secret@127.0.0.1:${await freePort()}`;
  for (const args of [["worker"], ["batch", SMALL[0]], ["solve", "search.lp"]]) {
    const { status, stderr } = await qp(...args, "--redis", url);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^error: Cannot use Redis at 127\.0\.0\.1:\d+: .*\n$/),
    ]);
    expect(stderr).not.toContain("secret");
  }
});

describe.skipIf(!hasRedis())("on a queue", () => {
  let server: RedisServer;
  const url = (password?: string) => server.url(password);
  const redis = (...words) => server.command(...words);

  beforeAll(async () => void (server = await RedisServer.start()));
  afterAll(() => server.stop());

  /** Two workers, of which one is killed as soon as both hold a task. */
  async function withKilledWorker(queue, args) {
    const workers = [0, 1].map(() =>
      start("worker", "--redis", url(), "--queue", queue, "--threads", "1"),
    );
    await until(() => workers.every(({ output }) => output.stdout.includes("Serving")));
    expect(workers[0].output.stdout).not.toContain("secret");
    const run = start(...args, "--redis", url(), "--queue", queue);
    const { child } = workers[0];
    await until(async () => {
      // Frozen, it cannot finish its task between the look and the kill.
      child.kill("SIGSTOP");
      await sleep(50);
      const bothBusy = redis("llen", `bull:${queue}:active`) === "2";
      child.kill(bothBusy ? "SIGKILL" : "SIGCONT");
      return bothBusy;
    });
    return run;
  }
  const hasStalled = (queue) =>
    redis("xrange", `bull:${queue}:events`, "-", "+").includes("stalled");

  it("a batch loses and duplicates nothing when a worker is killed", async () => {
    const problems = Array.from({ length: 12 }, (_, k) => marketSplit(2, 16, k));
    const files = problems.map((problem, k) => {
      fs.writeFileSync(path(`split${k}.lp`), writeProblem(problem, "lp"));
      return `split${k}.lp`;
    });
    const { status, stdout } = await (await withKilledWorker("batch", ["batch", ...files])).ended;
    expect(hasStalled("batch")).toBe(true);
    const lines = linesOf(stdout).sort((a, b) => files.indexOf(a.file) - files.indexOf(b.file));
    expect([status, lines.map(({ file }) => file)]).toEqual([0, files]);
    lines.forEach(({ objective }, k) =>
      expect(objective).toBeCloseTo(solve(problems[k]).objective, 6),
    );
  });

  it("a search finds the same optimum when a worker is killed", async () => {
    const run = await withKilledWorker("search", ["solve", "search.lp", "--json"]);
    const { status, stdout } = await run.ended;
    const { objective } = solve(search);
    expect([status, JSON.parse(stdout).status]).toEqual([0, "optimal"]);
    expect(JSON.parse(stdout).objective).toBeCloseTo(objective, 6);
  });

  it("a time limit holds with no worker at all, and a wrong password is named as such", async () => {
    const { status, stdout } = await qp(
      "solve",
      "endless.lp",
      "--json",
      "--time-limit",
      "0.5",
      "--redis",
      url(),
    );
    expect([status, JSON.parse(stdout).status]).toEqual([5, "time-limit"]);
    const refused = await qp("batch", SMALL[0], "--redis", url("wrong"));
    expect([refused.status, refused.stderr]).toEqual([
      2,
      expect.stringMatching(/Cannot use Redis.*password/),
    ]);
  });

  it("speaks TLS however the scheme is spelled, to a server that it can trust", async () => {
    const [key, certificate] = [path("key.pem"), path("certificate.pem")];
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=qp -addext subjectAltName=IP:127.0.0.1`;
    spawnSync("openssl", [...request.split(" "), "-keyout", key, "-out", certificate]);
    const port = String(await freePort());
    const tls = ["--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key];
    const secured = await RedisServer.start(...tls, "--tls-auth-clients", "no");
    onTestFinished(() => secured.stop());
    const flags = ["--redis", `REDISS://:secret@127.0.0.1:${port}`];
    expect((await qp("batch", SMALL[3], ...flags)).stderr).toMatch(/self.signed certificate/);

    vi.stubEnv("NODE_EXTRA_CA_CERTS", certificate);
    onTestFinished(() => void vi.unstubAllEnvs());
    start("worker", ...flags, "--threads", "1", "--time-limit", "0.2");
    const { stdout } = await qp("batch", SMALL[3], "endless.lp", ...flags);
    expect(linesOf(stdout).sort((a, b) => a.file.localeCompare(b.file))).toMatchObject([
      { status: "time-limit", warnings: ["The worker allows each solve only 0.2 s."] },
      { status: "optimal", objective: 3 },
    ]);
  });

  it("a frozen server keeps no process alive", async () => {
    const worker = start("worker", "--redis", url(), "--queue", "frozen", "--threads", "1");
    const batch = start("batch", SMALL[0], "--redis", url(), "--queue", "unserved");
    await until(() => worker.output.stdout.includes("Serving"));
    await until(() => redis("get", "bull:unserved:id") === "1");
    server.freeze();
    onTestFinished(() => server.thaw());
    const late = start("worker", "--redis", url(), "--threads", "1");
    for (const { child } of [worker, batch]) child.kill("SIGINT");
    const ends = await Promise.all([worker.ended, batch.ended, late.ended]);
    expect(ends.map(({ status }) => status)).toEqual([0, 5, 2]);
    expect(ends[2].stderr).toMatch(/it does not answer/);
  });

  it("a server that goes away ends the run with an error", async () => {
    const run = start("batch", SMALL[0], "--redis", url(), "--queue", "doomed");
    await until(() => redis("get", "bull:doomed:id") === "1");
    await server.stop();
    expect(await run.ended).toMatchObject({ status: 2, stderr: expect.stringMatching(/was lost/) });
  });
});
