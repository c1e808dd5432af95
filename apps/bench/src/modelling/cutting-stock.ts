// The LP of a random cutting-stock problem by column generation, with the master edited or rebuilt.
import { seededRandom } from "@qp/core/internal";
import { dot, Model, sum, type Constraint, type Linear } from "@qp/solver";

export type MasterMethod = "edit" | "rebuild";

/** How many pieces of each width, for the widths that it has. */
type Pattern = Map<number, number>;

const ROLL = 1000;

/** Returns the number of rolls. */
export function solveCuttingStock(size: number, seed: number, method: MasterMethod): number {
  const random = seededRandom(seed);
  const widths = Array.from({ length: size }, () => 50 + Math.floor(450 * random()));
  const ordered = widths.map(() => 10 + Math.floor(90 * random()));
  const patterns: Pattern[] = widths.map((width, i) => new Map([[i, Math.floor(ROLL / width)]]));
  let { model, orders } = buildMaster(patterns, ordered);
  for (;;) {
    const plan = model.solve();
    if (plan.status !== "optimal") throw new Error(`A master problem ended as ${plan.status}.`);
    const pattern = bestPattern(
      widths,
      orders.map((order) => plan.dual(order)),
    );
    if (pattern === undefined) return plan.objective;
    patterns.push(pattern);
    if (method === "rebuild") ({ model, orders } = buildMaster(patterns, ordered));
    else {
      const rolls = model.variable(`rolls_${patterns.length - 1}`, { lower: 0 });
      model.setCost(rolls, 1);
      for (const [i, count] of pattern) model.setCoefficient(orders[i], rolls, count);
    }
  }
}

function buildMaster(
  patterns: Pattern[],
  ordered: number[],
): { model: Model; orders: Constraint[] } {
  const model = new Model();
  const rolls = model.variables("rolls", patterns.length, { lower: 0 });
  const rows = ordered.map(() => ({ counts: [] as number[], terms: [] as Linear[] }));
  patterns.forEach((pattern, j) => {
    for (const [i, count] of pattern) {
      rows[i].counts.push(count);
      rows[i].terms.push(rolls[j]);
    }
  });
  model.minimize(sum(rolls));
  return {
    model,
    orders: rows.map(({ counts, terms }, i) =>
      model.constrain(dot(counts, terms).atLeast(ordered[i])),
    ),
  };
}

/** The knapsack by dynamic programming. Undefined if no pattern is worth more than its roll. */
function bestPattern(widths: number[], prices: number[]): Pattern | undefined {
  const worth = new Float64Array(ROLL + 1);
  const lastPiece = new Int32Array(ROLL + 1).fill(-1);
  widths.forEach((width, i) => {
    for (let room = width; room <= ROLL; room++) {
      if (worth[room - width] + prices[i] <= worth[room]) continue;
      worth[room] = worth[room - width] + prices[i];
      lastPiece[room] = i;
    }
  });
  if (worth[ROLL] <= 1 + 1e-6) return undefined;
  const pattern: Pattern = new Map();
  for (let room = ROLL, i = lastPiece[room]; i >= 0; room -= widths[i], i = lastPiece[room]) {
    pattern.set(i, (pattern.get(i) ?? 0) + 1);
  }
  return pattern;
}
