// The least risky portfolio that returns 9% and holds at most three of six assets.
import { dot, Model, quadraticForm, sum } from "@qp/solver";

const assets = ["bonds", "utilities", "banks", "energy", "retail", "software"];
const mean = [0.03, 0.06, 0.09, 0.1, 0.08, 0.14];
const deviation = [0.05, 0.12, 0.2, 0.25, 0.18, 0.3];
const covariance = deviation.map((a, i) => deviation.map((b, j) => a * b * (i === j ? 1 : 0.25)));

const model = new Model();
const weights = assets.map((asset) => model.variable(asset, { lower: 0 }));
const held = model.binaries("held", assets.length);
model.constrain("budget", sum(weights).equals(1));
model.constrain("return", dot(mean, weights).atLeast(0.09));
model.constrain("holdings", sum(held).atMost(3));
weights.forEach((weight, j) => model.constrain(`only_if_held_${j}`, weight.atMost(held[j])));
model.minimize(quadraticForm(covariance, weights));

const solution = model.solve();
console.log(`${solution.status}: risk ${(100 * Math.sqrt(solution.objective)).toFixed(2)}%`);
for (const weight of weights.filter((_, j) => solution.value(held[j]) === 1)) {
  console.log(`${weight.name} ${(100 * solution.value(weight)).toFixed(1)}%`);
}
