import { QpError } from "@qp/core";
import { checkSettings, EPSILON, seededRandom } from "@qp/core/internal";
import { describe, expect, it } from "vitest";
import { describeOptions, OptionSet, parseOptions } from "./index.js";

const settingsOf = (text) => parseOptions(text).settings;

function errorOf(text) {
  try {
    parseOptions(text);
  } catch (error) {
    expect(error).toBeInstanceOf(QpError);
    return error;
  }
  return expect.fail(`${text} was accepted.`);
}

describe("option strings", () => {
  it.each([
    ["Feasibility Tolerance = 1.0D-5", { feasibilityTolerance: 1e-5 }],
    ["  feas   TOL 1e-8 * tighter", { feasibilityTolerance: 1e-8 }],
    ["Feas=.5", { feasibilityTolerance: 0.5 }],
    ["feasibilityTolerance\t1e-7", { feasibilityTolerance: 1e-7 }],
    ["Iters +7", { iterationLimit: 7 }],
    ["Itns 1.E+3", { iterationLimit: 1000 }],
    ["It 0", { iterationLimit: 0 }],
    ["LU F 4", { luFactorTolerance: 4 }],
    ["l u t 4", { luUpdateTolerance: 4 }],
    ["Inf B 1d25", { infiniteBound: 1e25 }],
    ["Inf Step Inf", { infiniteStep: Infinity }],
    ["Max", { sense: "maximize" }],
    ["MINIMIZE", { sense: "minimize" }],
    ["Time Limit 2.5", { timeLimit: 2.5 }],
    ["Gap Tolerance 0.01", { gap: 0.01 }],
    ["Cutoff = -1847600", { cutoff: -1847600 }],
    ["Method = Dense", { method: "dense" }],
    ["Node Selection Depth First", { nodeSelection: "depth-first" }],
    ["Presolve off", { presolve: false }],
    ["Cuts = Yes", { cuts: true }],
    ["prob = Nag_QP4", { problemType: "qp4" }],
    ["", {}],
    ["   * only a comment", {}],
  ])("reads %j", (text, settings) => {
    expect(parseOptions(text)).toEqual({ settings, report: {}, warnings: [] });
  });

  it.each([
    ["Print 5", { printLevel: 5 }],
    ["print_level = Soln_Iter_Full", { printLevel: "full" }],
    ["list = Nag_FALSE", { listSettings: false }],
    ["Monitoring File 9", { monitoringFile: "fort.9" }],
    ["Monitoring File 9\nMon -1", {}],
    ["Mon Run.log", { monitoringFile: "Run.log" }],
    ["Monitoring File = My Logs/a=b.txt * why", { monitoringFile: "My Logs/a=b.txt" }],
    ['Monitoring File "a*b"', { monitoringFile: "a*b" }],
    ["outfile = a.txt\noutfile = stdout", {}],
  ])("keeps %j for the report", (text, report) => {
    expect(parseOptions(text)).toEqual({ settings: {}, report, warnings: [] });
  });

  it.each([
    ["Crash 1", /ambiguous.*Crash Option, Crash Tolerance/],
    ["LU 10", /LU Factor Tolerance, LU Update Tolerance, LU Singularity Tolerance/],
    ["Feasibility Tolerence 1e-8", /did you mean Feasibility Tolerance/],
    ["Crash Opton 1", /did you mean Crash Option/],
    ["Time 5", /did you mean Time Limit/],
    ["max_it 5", /did you mean max_iter/],
    ["Max Iter 5", /did you mean max_iter/],
    ["__proto__ 1", /not an option/],
    ["=", /not an option/],
    ["Iters", /needs a value/],
    ["Iters ten", /needs a number/],
    ["Iters 0x10", /needs a number/],
    ["Feas Tol 0,5", /needs a number/],
    ["Iters 5 6", /needs a number/],
    ["Maximize 1", /takes no value/],
    ["Method constructor", /one of auto, dense, sparse, interior/],
    ["Cuts -1", /one of Yes, No/],
    ["\x1b[2J\x9b", /"\\u001b\[2J\\u009b"/],
  ])("refuses %j", (text, cause) => expect(errorOf(text).message).toMatch(cause));

  it.each(["Scale Option 3", "Crash Tolerance 1", "Iters -1", "Iters 2.5", "Feas Tol 1e-17"])(
    "selects the default at %j",
    (text) => {
      const { settings, warnings } = parseOptions(`${text.replace(/\S+$/, "1")}\n${text}`);
      expect(settings).toEqual({});
      expect(warnings.at(-1)).toMatch(/^Line 2: .* the default applies/);
    },
  );

  it("gives only settings that the solvers accept, under every keyword", () => {
    for (const { keyword, synonyms, values, setting } of describeOptions()) {
      const numbers = ["-1", "0", "1e-30", "0.5", "1", "2", "1e9", "Inf"];
      const isNumeric = /^(a|from) ?/.test(values) && !values.startsWith("auto");
      const tried = [keyword, ...synonyms].flatMap((word) =>
        (isNumeric ? numbers : values.split(", ")).map((value) => parseOptions(`${word} ${value}`)),
      );
      for (const { settings } of tried) checkSettings(settings, "sparse");
      const set = tried.flatMap(({ settings, report }) => Object.keys({ ...settings, ...report }));
      expect([...new Set(set)], keyword).toEqual(setting ? [setting] : []);
    }
  });
});

describe("an OptionSet", () => {
  it("keeps options until they change, or until Defaults", () => {
    const options = new OptionSet();
    for (const text of ["Iters 5", "Scale Option 0", "Print 1", "Iters 6"]) options.apply(text);
    expect(options.settings).toEqual({ iterationLimit: 6, scaleOption: 0 });
    options.apply("Def");
    expect([options.settings, options.report]).toEqual([{}, {}]);
  });

  it("echoes options, except between Nolist and List", () => {
    const heard = [];
    const options = new OptionSet((text) => heard.push(text));
    options.apply("Iters = 5 * few\nNolist\nMax");
    options.apply("Min\nList\nPrint 1\nNolist\nDefaults");
    expect(heard).toEqual(["Iters = 5", "List", "Print 1", "Defaults"]);
  });

  it("is unchanged by a text with an error, and by changes to its copies", () => {
    const options = new OptionSet();
    options.apply("Iters 5");
    options.settings.iterationLimit = 9;
    expect(() => options.apply("Defaults\nIters x")).toThrow(/Line 2/);
    expect(options.settings).toEqual({ iterationLimit: 5 });
  });
});

const H02CG_FILE = `Options for the plant model
Begin  tighter than usual
  * The limit comes first.
  Iteration Limit = 30

  Feas Tol  1.0D-7 * was 1.0D-6
End
Anything may follow.
`;

const E04NFC_FILE = `Settings of two routines; max_iter = 1 here is only prose.
begin e04ucc
  minor_max_iter = 3
begin nag_opt_qp /* ours */
  fmax_iter = 30 /* phase 1; this comment runs on:
  end */
  options.max_iter=50, min_infeas Nag_TRUE; outfile = "my log.txt"
  crash_tol = 1/* no gap */
end
ftol = 1
`;

describe("option files", () => {
  it.each(["\n", "\r\n", "\r"])("reads h02cg's with the line ending %j", (ending) => {
    expect(parseOptions(`\ufeff${H02CG_FILE.replaceAll("\n", ending)}\x1a`)).toEqual({
      settings: { iterationLimit: 30, feasibilityTolerance: 1e-7 },
      report: {},
      warnings: [],
    });
  });

  it("warns of an option outside Begin and End", () => {
    const { settings, warnings } = parseOptions("Begin\nEnd\nIters 5");
    expect(settings).toEqual({});
    expect(warnings).toEqual(['Line 3: "Iters 5" is outside Begin and End, and was not used.']);
  });

  it("reads only the block of e04nfc", () => {
    expect(parseOptions(E04NFC_FILE)).toEqual({
      settings: {
        feasibilityIterationLimit: 30,
        iterationLimit: 50,
        minimizeInfeasibility: true,
        crashTolerance: 1,
      },
      report: { logFile: "my log.txt" },
      warnings: [],
    });
  });

  it.each(["", "end\nmax_iter = 2", "begin e04ucc\nmax_iter = 2 /* open"])(
    "closes an e04nfc block at %j",
    (tail) =>
      expect(settingsOf(`BEGIN E04NFC\nmax_iter = 1\n${tail}`)).toEqual({ iterationLimit: 1 }),
  );

  it("raises a tolerance that e04nfc allows but no solver can meet", () => {
    const { settings, warnings } = parseOptions("begin e04nfc\nftol = 1e-30");
    expect(settings).toEqual({ feasibilityTolerance: EPSILON });
    expect(warnings).toHaveLength(1);
  });

  it.each([
    ["\nBegin\nIters 5", 2, /no End/],
    ["Begin\nBegin\nEnd", 1, /no End/],
    ["Iters 5\nEnd", 2, /no Begin/],
    ["Begin\n\nIteraton Limit 5\nEnd", 3, /did you mean Iteration Limit/],
    ["begin e04nfc\nfcheck = 0", 2, /at least 1/],
    ["begin e04nfc\nreset_ftol = 10000000", 2, /from 1 to 9999999/],
    ["begin e04nfc\nmax_itr = 5", 2, /did you mean max_iter/],
    ["begin e04nfc\nmax_iter\nend", 2, /needs a value/],
    ["begin e04nfc\nprob = Nag_QP5", 2, /Nag_FP/],
    ["begin e04nfc\n/* open\nend", 2, /comment/],
    [`Iters 5\n${"x".repeat(5000)}`, 2, /longer than/],
  ])("gives the line and the cause, case %#", (text, line, cause) => {
    expect(errorOf(text)).toMatchObject({ line, message: expect.stringMatching(cause) });
  });

  it("refuses what is no text, or too much", () => {
    expect(errorOf(undefined).code).toBe("wrong-type");
    expect(errorOf("\n".repeat(2 ** 20 + 1)).code).toBe("too-large");
  });

  it("gives valid settings or a QpError, whatever is done to a file", () => {
    const random = seededRandom(1);
    const pick = (length) => Math.floor(random() * length);
    const inserts = ["", "\n", " ", "=", "*", "/*", "*/", '"', "-", "1e999", "\0", "end", "begin "];
    let accepted = 0;
    for (let trial = 0; trial < 3000; trial++) {
      let text = trial % 2 ? H02CG_FILE : E04NFC_FILE;
      for (let edits = 1 + pick(3); edits > 0; edits--) {
        const at = pick(text.length);
        text =
          text.slice(0, at) + inserts[pick(inserts.length)] + text.slice(at + pick(8) ** pick(3));
      }
      let settings;
      try {
        settings = settingsOf(text);
      } catch (error) {
        expect(error, text).toBeInstanceOf(QpError);
        continue;
      }
      checkSettings(settings, "dense");
      accepted++;
    }
    expect(accepted).toBeGreaterThan(300);
  });
});
