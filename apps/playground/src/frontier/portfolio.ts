// An invented market, and the problem of the least variance for a given return.
import type { Problem } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { dot, Model, quadraticForm, sum } from "@qp/solver";

export const ASSETS = 30;
const SECTORS = 5;

const random = seededRandom(7);
const assets = Array.from({ length: ASSETS }, (_, j) => {
  const beta = 0.3 + 1.2 * random();
  return {
    beta,
    sector: j % SECTORS,
    own: 0.12 + 0.2 * random(),
    mean: 0.01 + 0.06 * beta + 0.04 * random(),
  };
});

const means = assets.map(({ mean }) => mean);
const covariance = assets.map((a) =>
  assets.map(
    (b) =>
      0.012 * a.beta * b.beta + (a.sector === b.sector ? 0.01 : 0) + (a === b ? a.own ** 2 : 0),
  ),
);

/** The return at a fraction of the way along the frontier. */
export function returnAt(fraction: number): number {
  const [low, high] = [0.066, 0.995 * Math.max(...means)];
  return low + fraction * (high - low);
}

/** Row 0 is the return and row 1 the budget. A limit of 0 holdings is no limit. */
export function portfolioProblem(target: number, holdings = 0): Problem {
  const model = new Model();
  const weights = model.variables("weight", ASSETS, { lower: 0, upper: 1 });
  model.constrain("return", dot(means, weights).atLeast(target));
  model.constrain("budget", sum(weights).equals(1));
  model.minimize(quadraticForm(covariance, weights));
  if (holdings > 0) {
    const held = model.binaries("held", ASSETS);
    weights.forEach((weight, j) => model.constrain(`link_${j}`, weight.atMost(held[j])));
    model.constrain("holdings", sum(held).atMost(holdings));
  }
  return model.toProblem();
}
