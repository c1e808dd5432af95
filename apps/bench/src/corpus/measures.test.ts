import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { readEntries } from "./entries.js";
import { partTotals } from "./parts-summary.js";
import { PeerCache } from "./peer-cache.js";
import { searchMeasures } from "./search-summary.js";

const corpus = mkdtempSync(path.join(os.tmpdir(), "qp-bench-"));
afterAll(() => rmSync(corpus, { recursive: true }));

mkdirSync(path.join(corpus, "set"));
const index = ["e", "d", "a", "c", "b"].map((name) => {
  writeFileSync(path.join(corpus, "set", name), name);
  return { path: `set/${name}`, status: "optimal", objective: null, bestKnown: 1 };
});
writeFileSync(path.join(corpus, "index.json"), JSON.stringify(index));
const entries = readEntries(path.join(corpus, "set"));

describe("readEntries", () => {
  it("holds out every fourth name, and reads null as absent", () => {
    expect(entries.filter((entry) => entry.heldOut).map((entry) => entry.path)).toEqual(["set/d"]);
    expect(entries[0].objective).toBeUndefined();
  });
});

describe("searchMeasures", () => {
  it("counts what is unsolved or wrong at the limit", () => {
    const measures = searchMeasures(
      [
        { verdict: "right", seconds: 0, gap: 0, earlyGap: 0, megabytes: 70 },
        { verdict: "unsolved", seconds: 9, gap: 0.5, earlyGap: 1, megabytes: 90 },
        { verdict: "wrong", seconds: 1 },
      ],
      7,
    );
    const seconds = expect.closeTo(3); // ∛(1 · 8 · 8) − 1
    expect(measures).toEqual({ solved: 1, seconds, gap: 0.25, earlyGap: 0.5, megabytes: 90 });
  });
});

describe("PeerCache", () => {
  const folder = path.join(corpus, "cache");
  const job = { entry: entries[0], contender: "highs", timeLimit: 5, settings: {}, cold: false };
  const measurement = { verdict: "right", seconds: 2 };

  it("gives a measurement back only for the same run", () => {
    const cache = new PeerCache(folder, 1);
    cache.write(job, measurement);
    expect(cache.read(job)).toEqual({ ...measurement, cached: true });
    expect(cache.read({ ...job, timeLimit: 6 })).toBeUndefined();
    expect(cache.read({ ...job, entry: entries[1] })).toBeUndefined();
    expect(new PeerCache(folder, 2).read(job)).toBeUndefined();
  });

  it("keeps no measurement from a busy machine", () => {
    const cache = new PeerCache(folder, 3);
    cache.write(job, { ...measurement, disturbed: true });
    expect(cache.read(job)).toBeUndefined();
  });
});

describe("partTotals", () => {
  it("sums the counts, and averages the shares of the work", () => {
    const counts = { kind: "heuristic", calls: 2, bounds: 0, conflicts: 0, cuts: 0, solutions: 1 };
    const part = (name, work) => ({ ...counts, name, work });
    const totals = partTotals([[part("a", 1), part("b", 3)], [part("a", 1000)]]);
    expect(totals.get("heuristic: a")).toMatchObject({ problems: 2, share: 0.625, calls: 4 });
    expect(totals.get("heuristic: b")).toMatchObject({ problems: 1, share: 0.375, solutions: 1 });
  });
});
