import { expect, test } from "vitest";
import { CONTENDERS } from "../contenders/index.js";
import type { Contender } from "../contenders/contender.js";
import { caseOf, runTrial, type Family } from "./trial.js";

async function faults(family: Family, seeds: number[], routes = /./, peer?: Contender) {
  const found = [];
  for (const seed of seeds) {
    for (const { route, verdict, reason } of (await runTrial(caseOf(family, seed), peer, routes))
      .runs) {
      if (verdict !== "right") found.push(`seed ${seed}, ${route}: ${verdict}: ${reason}`);
    }
  }
  return found;
}

const range = (from, count) => Array.from({ length: count }, (_, k) => from + k);

test("every method agrees with exact arithmetic on seeded problems", async () => {
  expect(await faults("tiny", range(0, 400))).toEqual([]);
});

test("and with highs, or else exact arithmetic sides with us", async () => {
  expect(await faults("tiny", range(400, 80), /./, await CONTENDERS.highs())).toEqual([]);
});

test("every method finds what is planted in medium problems", async () => {
  expect(await faults("medium", range(0, 6))).toEqual([]);
});

test.each<Family>(["big-m", "large-sides", "tiny-bounds", "parallel"])(
  "no method is wrong on the first cases of the %s family",
  async (family) => {
    const seeds = range(0, 80);
    const found = await faults(family, seeds);
    expect(found.filter((fault) => fault.includes("wrong"))).toEqual([]);
    expect(found.filter((fault) => fault.includes("auto: unsolved")).length).toBeLessThan(2);
  },
);

test("equations with sides of 1e13 that disagree by 0.1 are never called solved", async () => {
  const found = await faults("large-sides", [200378, 200575]);
  expect(found.filter((fault) => fault.includes("wrong"))).toEqual([]);
});

test("a violation that refinement could not remove is not passed as optimal", async () => {
  const found = await faults("parallel", [2002501, 2002989, 2004489], /interior/);
  expect(found.filter((fault) => fault.includes("wrong"))).toEqual([]);
});

test("a QP whose rows differ in scale by 1e14 is solved, and the interior method alone makes no false claim", async () => {
  expect(await faults("tiny", [261613], /auto|dense|sparse/)).toEqual([]);
  const found = await faults("tiny", [261613], /interior/);
  expect(found.filter((fault) => fault.includes("wrong"))).toEqual([]);
});

test("no second-order claim is refuted", async () => {
  expect(await faults("nonconvex", range(0, 60), /auto/)).toEqual([]);
});

test.each<[Family, number[], RegExp]>([
  ["tiny", [3533], /./],
  ["tiny", [289, 1021, 1849, 1259361], /relaxation/],
  ["tiny", [40761, 65825, 78929, 94209, 1740477, 1804189, 1808585], /^sparse/],
  ["tiny", [2153, 6639, 16137, 41575, 54129, 93745, 95337], /auto/],
  [
    "tiny",
    [82465, 157881, 207945, 288885, 344312, 608233, 751657, 754213, 1198837, 1691345],
    /interior/,
  ],
  ["tiny", [1344818, 1440682], /auto|search/],
  ["medium", [39, 47], /^(dense|sparse)$/],
  ["medium", [318], /^dense$/],
  ["big-m", [60, 277, 1076, 4001041, 4001788], /auto/],
  ["large-sides", [42, 51, 346, 1948], /auto|search|classic/],
  ["large-sides", [6018098], /search/],
  ["large-sides", [100381], /^(auto|dense|sparse|interior)$/],
  ["tiny-bounds", [4000051, 4001183, 4008534], /./],
  ["parallel", [72, 701], /auto|sparse/],
])("the %s seeds %j, which once found a fault, find none", async (family, seeds, routes) => {
  expect(await faults(family, seeds, routes)).toEqual([]);
});
