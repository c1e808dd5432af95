// A search is timed once, so each solver first runs on other models, until the runtime has compiled
// its hot code. WebAssembly needs this as much as JavaScript does.
import type { Problem } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import type { Contender, RunOptions } from "../contenders/contender.js";

const SECONDS_FOR_EACH_MODEL = 0.75;

const list = <T>(length: number, entry: (k: number) => T): T[] =>
  Array.from({ length }, (_, k) => entry(k));

/**
 * Sites with a capacity and a cost of opening serve customers. The variables are each site's switch,
 * then the share of each customer that each site serves. With `whole`, one site serves all of it.
 */
function facilityLocation(sites: number, customers: number, whole: boolean): Problem {
  const random = seededRandom(sites);
  const between = (low: number, high: number): number => Math.round(low + (high - low) * random());
  const n = sites * (1 + customers);
  const [siteOf, customerOf] = [(j: number) => j % sites, (j: number) => Math.floor(j / sites) - 1];
  const demand = list(customers, () => between(5, 35));
  const capacity = list(sites, () => Math.round((customers / sites) * between(25, 50)));
  const served = list(customers, (k) => list(n, (j) => (customerOf(j) === k ? 1 : 0)));
  const load = list(sites, (s) =>
    list(n, (j) => (siteOf(j) !== s ? 0 : j < sites ? -capacity[s] : demand[customerOf(j)])),
  );
  return {
    c: list(n, (j) => (j < sites ? between(300, 700) : between(1, 100))),
    A: [...served, ...load],
    rowLower: [...served.map(() => 1), ...load.map(() => -Infinity)],
    rowUpper: [...served.map(() => 1), ...load.map(() => 0)],
    lower: list(n, () => 0),
    upper: list(n, () => 1),
    integer: list(whole ? n : sites, (j) => j),
  };
}

export async function warmUp(
  contender: Contender,
  { settings }: RunOptions,
  isQuadratic: boolean,
): Promise<void> {
  const H = list(60, (i) => list(60, (j) => (i === j ? 40 : 1)));
  for (const model of [facilityLocation(25, 50, false), facilityLocation(14, 45, true)]) {
    const options = { settings, timeLimit: SECONDS_FOR_EACH_MODEL };
    const prepared = await contender(isQuadratic ? { ...model, H } : model, options);
    const deadline = performance.now() + 1000 * SECONDS_FOR_EACH_MODEL;
    while (prepared && performance.now() < deadline) prepared.solve();
  }
}
