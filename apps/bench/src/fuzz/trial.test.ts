import { expect, test } from "vitest";
import { CONTENDERS } from "../contenders/index.js";
import { runTrial } from "./trial.js";

async function faults(seeds, peer) {
  const found = [];
  for (const seed of seeds) {
    for (const { route, verdict, reason } of (await runTrial(seed, peer)).runs) {
      if (verdict !== "right") found.push(`seed ${seed}, ${route}: ${reason}`);
    }
  }
  return found;
}

const range = (from, count) => Array.from({ length: count }, (_, k) => from + k);

test("every method agrees with exact arithmetic on seeded problems", async () => {
  expect(await faults(range(0, 400))).toEqual([]);
});

test("and with highs, or else exact arithmetic sides with us", async () => {
  expect(await faults(range(400, 80), await CONTENDERS.highs())).toEqual([]);
});

test("and on the seeds that once found a fault", async () => {
  expect(await faults([3533])).toEqual([]);
});
