// The convex and concave envelopes of each product on its own: McCormick's inequalities for xᵢxⱼ, and
// the secant and the tangents of x². Where x is zero unless its switch z is 1, a tangent at p becomes
// the perspective cut w ≥ 2px − p²z.
import type { Switched } from "../quadratic/switches.js";
import { opposite, type ProductCuts } from "./product-cut.js";

/** A violation counts from this fraction of the product of the two ranges. */
const SIGNIFICANT = 1e-7;
/** A square gets a tangent if it is underestimated by this fraction of the mean. */
const SHARE_OF_MEAN = 0.3;

/**
 * Returns the most that these cuts can add to the objective at the point. They cover either the products
 * of two costless variables, or the others.
 */
export function separateMcCormick(cuts: ProductCuts, costless: boolean): number {
  const { point, lifting } = cuts;
  let shortfall = 0;
  for (const { i, j, column, weight } of lifting.products) {
    if ((lifting.isCostless(i) && lifting.isCostless(j)) !== costless) continue;
    const w = point[column];
    const isAbove = w > point[i] * point[j];
    if (i === j && !isAbove) continue;
    const s = cuts.tighterSide(i, j, isAbove ? 1 : -1);
    const t = opposite(s, j, isAbove ? 1 : -1);
    const violation = -cuts.slackProduct(s, t, w);
    if (violation <= SIGNIFICANT * cuts.width(i) * cuts.width(j)) continue;
    shortfall += Math.abs(weight) * violation;
    cuts.addFactors(s, t, 1);
    cuts.finish();
  }
  cuts.work += 10 * lifting.products.length;
  return shortfall;
}

/** Returns the most that these cuts can add to the objective at the point. */
export function separateTangents(
  cuts: ProductCuts,
  switches: ReadonlyMap<number, Switched>,
): number {
  const { point, lifting } = cuts;
  const tangents = lifting.products
    .filter(({ i, j }) => i === j)
    .map(({ j, column, weight }) => {
      const switched = switches.get(j);
      const z = switched ? point[switched.on] : 1;
      const { low = -Infinity, high = Infinity } = switched ?? {};
      const p = Math.max(low, Math.min(z > 0 ? point[j] / z : 0, high));
      const error = Math.abs(weight) * Math.max(0, 2 * p * point[j] - p * p * z - point[column]);
      return { j, column, switched, p, error };
    });
  const mean = tangents.reduce((sum, { error }) => sum + error / tangents.length, 0);
  for (const { j, column, switched, p, error } of tangents) {
    if (error <= SHARE_OF_MEAN * mean) continue;
    cuts.addLinear(column, 1);
    cuts.addLinear(j, -2 * p);
    if (switched) cuts.addLinear(switched.on, p * p);
    else cuts.addConstant(p * p);
    cuts.finish();
  }
  cuts.work += 20 * tangents.length;
  return mean * tangents.length;
}
