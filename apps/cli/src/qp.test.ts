// The built command, run as a process in a folder of its own.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeProblem } from "@qp/formats";
import { endlessSearch, sparseExample } from "@qp/testing";
import { afterAll, describe, expect, it } from "vitest";

const QP = fileURLToPath(new URL("../dist/qp.js", import.meta.url));
const folder = fs.mkdtempSync(join(tmpdir(), "qp-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));

const write = (name: string, text: string) => fs.writeFileSync(join(folder, name), text);
const read = (name: string) => fs.readFileSync(join(folder, name), "utf8");

function qp(args: string | string[], input?: string) {
  const words = typeof args === "string" ? args.split(" ") : args;
  return spawnSync(process.execPath, [QP, ...words], { cwd: folder, input, encoding: "utf8" });
}

const PLAN =
  "max\n 3 doors + 5 windows\nst\n wood: doors <= 4\n glass: 2 windows <= 12\n labour: 3 doors + 2 windows <= 18\nend\n";
write("plan.lp", PLAN);
write("example.json", JSON.stringify(sparseExample.problem));
write("endless.lp", writeProblem(endlessSearch(), "lp"));

it("solves, converts, describes and checks a model with a cone and a quadratic row", () => {
  const sizes = "VER\n1\nOBJSENSE\nMIN\nVAR\n3 1\nQ 3\nINT\n1\n1\nCON\n1 1\nL+ 1\n";
  write("cone.cbf", `${sizes}OBJACOORD\n1\n0 1\nACOORD\n2\n0 1 3\n0 2 4\nBCOORD\n1\n0 -25\n`);
  expect(qp("convert cone.cbf cone.lp").stderr).toMatch(/Cones were written as quadratic rows/);
  expect(qp("info cone.lp").stdout).toMatch(/^Rows +every quadratic row is convex/m);
  for (const model of ["cone.cbf", "cone.lp"]) {
    write("cone.json", qp(`solve ${model} --json`).stdout);
    expect(JSON.parse(read("cone.json")).objective).toBeCloseTo(5, 5);
    expect(qp(`check ${model} cone.json`).stdout).toMatch(/^Verdict +Passed/m);
  }
});

describe("qp solve", () => {
  it("prints a summary with the solution by name, and nothing else", () => {
    const { status, stdout, stderr } = qp("solve plan.lp");
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/^Outcome +Optimal.*\nObjective +36\n/m);
    expect(stdout).toMatch(/^windows +6 /m);
    expect(stdout).not.toContain("\x1b");
  });

  it("keeps standard output for the JSON, with the log and warnings beside it", () => {
    const { stdout, stderr } = qp(
      ["solve", "-", "--json", "-o", "Print Level 10", "-o", "Itns -1"],
      PLAN,
    );
    expect(JSON.parse(stdout)).toMatchObject({
      formatVersion: 1,
      status: "optimal",
      names: { columns: ["doors", "windows"] },
    });
    expect(stderr).toMatch(/^warning: -o: Iteration Limit must be[^]*Final objective value: 36/);
  });

  it.each([
    ["min x st x <= -1 end", [], 3, "infeasible"],
    ["max x end", [], 4, "unbounded"],
    [writeProblem(endlessSearch(), "lp"), ["--time-limit", "0.05"], 5, "time-limit"],
    ["min [ - x^2 ] st x <= 1 end", ["--method", "sparse"], 6, "indefinite"],
  ])("has an exit code for each outcome, case %#", (model, flags, code, outcome) => {
    const { status, stdout } = qp(["solve", "-", "--json", ...flags], model);
    expect([status, JSON.parse(stdout).status]).toEqual([code, outcome]);
  });

  it("writes every kind of output, and starts from it by name", () => {
    qp("solve plan.lp --output r.json --output r.csv --output r.html");
    expect(read("r.csv")).toMatch(/^row,labour,18,,18,/m);
    expect(read("r.html")).toMatch(/<td class="words">windows/);
    const reordered =
      "max\n 5 windows + 3 doors - new\nst\n labour: 3 doors + 2 windows <= 18\n glass: 2 windows <= 12\n extra: new <= 1\nend";
    const { stdout, stderr } = qp("solve - --json --start r.json", reordered);
    expect(JSON.parse(stdout)).toMatchObject({ status: "optimal", iterations: 0 });
    expect(stderr).toMatch(/no value for 1 of the 3 variables/);
  });

  it("adds the ranges of an LP to each report", () => {
    const { stdout } = qp("solve plan.lp --ranges --output ranges.json --output ranges.html");
    expect(stdout).toMatch(/^doors +3 +0 +7.5$[^]*^labour +row <= +18 +12 +24$/m);
    expect(JSON.parse(read("ranges.json")).ranges.c.to).toEqual([7.5, null]);
    expect(read("ranges.html")).toContain("Ranges of the costs");
  });

  it("follows an h02cg file, with its echo and its monitoring file", () => {
    write("run.opt", "Begin\n Monitoring File 7\n Nolist\n Print Level 20\n Scale Opt 1\nEnd\n");
    const { stdout, stderr } = qp("solve example.json --options run.opt");
    expect(stderr).toBe("");
    expect(stdout).toMatch(/^Options given\n {2}Monitoring File 7\n\n/);
    expect(read("fort.7")).toMatch(
      /Scale Option +1[^]*Crash +Slacks[^]*Factorize +1[^]*Reduced Gradnt/,
    );
  });

  it("follows an e04nfc file, and appends to its outfile", () => {
    write(
      "dense.opt",
      "begin e04nfc\n print_level = Nag_Soln_Iter_Full\n outfile = dense.log\n list = Nag_TRUE\nend",
    );
    write("dense.log", "earlier\n");
    expect(qp("solve example.json --method dense --options dense.opt").stdout).not.toMatch(/Jdel/);
    expect(read("dense.log")).toMatch(/^earlier\n[^]*Feasibility Tolerance[^]*Jdel +Jadd[^]*Varbl/);
  });

  it("stops at Ctrl-C, then prints and saves the best point", async () => {
    const child = spawn(
      process.execPath,
      [QP, "solve", "endless.lp", "-o", "Print 5", "--output", "best.json"],
      { cwd: folder },
    );
    let stdout = "";
    child.stdout.on("data", (text) => {
      if (/^\*/m.test((stdout += text)) && !child.killed) child.kill("SIGINT");
    });
    expect((await once(child, "close"))[0]).toBe(5);
    expect(stdout).toMatch(/Outcome +Stopped/);
    expect(JSON.parse(read("best.json"))).toMatchObject({ status: "stopped", feasible: true });
  });

  it("finishes its work when the reader of its output has left", async () => {
    const child = spawn(
      process.execPath,
      [QP, "solve", "plan.lp", "-o", "Print 10", "--output", "piped.csv"],
      { cwd: folder },
    );
    child.stdout.destroy();
    const [[code], stderr] = await Promise.all([once(child, "close"), child.stderr.toArray()]);
    expect([code, stderr]).toEqual([0, []]);
    expect(read("piped.csv")).toMatch(/optimal/);
  });

  // util-linux's `script` supplies the terminal.
  it.skipIf(spawnSync("script", ["--version"]).status !== 0).each([
    ["", true],
    ["1", false],
  ])("shows its progress on a terminal, with NO_COLOR=%j", (NO_COLOR, isColoured) => {
    const command = `"${process.execPath}" "${QP}" solve endless.lp --time-limit 1.5`;
    const env = { ...process.env, TERM: "xterm", NO_COLOR };
    const { stdout } = spawnSync("script", ["-qc", command, "/dev/null"], {
      cwd: folder,
      env,
      encoding: "utf8",
    });
    expect(stdout).toMatch(/\r.*\d s .*(gap|no solution yet)/);
    expect(stdout.includes("\x1b[2m")).toBe(isColoured);
  });
});

describe("bad input", () => {
  write("bad.lp", "min\n x\nst\n x >= \x1b[2J\nend");
  write("bad.opt", "Begin\nFeasibility Tolerence 1\nEnd");
  write("future.json", '{"formatVersion": 2, "x": []}');
  it.each([
    ["missing.mps", /cannot read missing.mps: there is no such file/],
    [".", /it is a folder/],
    ["bad.lp", /bad.lp, line 4: /],
    ["plan.lp --options bad.opt", /bad.opt, line 2: .*Feasibility Tolerance/],
    ["plan.lp --time-limit soon", /--time-limit/],
    ["plan.lp --start future.json", /formatVersion is 2/],
    ["plan.lp --start plan.lp", /not a result/],
    ["plan.lp --method dense -o start=Nag_Warm", /warm start needs states/],
    ["example.json --ranges", /needs a linear program/],
    ["plan.lp --output r.txt", /must end in/],
    ["plan.lp --output nowhere/r.csv", /cannot write nowhere/],
    ["example.json --output example.json", /another use/],
  ])("%s gets one line and exit code 2, and overwrites nothing", (args, message) => {
    write("kept.json", "kept");
    const { status, stdout, stderr } = qp(`solve ${args} --output kept.json`);
    expect([status, stdout, read("kept.json")]).toEqual([2, "", "kept"]);
    expect(stderr).toMatch(/^error: \P{Cc}*\n$/u);
    expect(stderr).toMatch(message);
  });
});

describe("the other subcommands", () => {
  it("converts, and says what was lost", () => {
    expect(qp("convert example.json e.mps.gz").stderr).toBe("");
    expect(qp("convert e.mps.gz e.lp").stderr).toMatch(/^warning: Two-sided rows/);
    expect(JSON.parse(qp("solve e.lp --json").stdout).objective).toBeCloseTo(
      sparseExample.objective,
      3,
    );
  });

  it("explains an infeasible model by name", () => {
    const model = PLAN.replace("end", " order: doors >= 5\nend");
    const { status, stdout } = qp("explain -", model);
    expect(status).toBe(3);
    expect(stdout).toMatch(/These 2 bounds[^]*row +wood +<= 4\nrow +order +>= 5\n[^]* is 1 in all/);
    expect(JSON.parse(qp("explain - --json", model).stdout)).toMatchObject({
      irreducible: true,
      relaxation: { total: 1 },
    });
    expect(qp("explain plan.lp").status).toBe(0);
  });

  it("describes a model", () => {
    expect(qp("info example.json").stdout).toMatch(/41 nonzeros[^]*positive semidefinite/);
  });

  it("passes a true result, and fails a false one", () => {
    const { stdout } = qp("solve plan.lp --json");
    expect(qp("check plan.lp -", stdout)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Passed/),
    });
    const forged = JSON.stringify({ ...JSON.parse(stdout), x: [4, 6], objective: 42 });
    expect(qp("check plan.lp -", forged)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/row "labour"/),
    });
  });

  it("lists the options that the reference page has", () => {
    const page = fs.readFileSync(new URL("../../../docs/options.md", import.meta.url), "utf8");
    expect(page).toContain(qp("options --markdown").stdout);
    expect(qp("options crash").stdout).toMatch(/Crash Option[^]*crash_tol/);
  });

  it("has help with examples, and a version", () => {
    expect(qp("solve --help")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Examples:/),
    });
    expect(qp("--version").stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
    expect(qp([]).status).toBe(2);
  });
});
