// The best return within limits on risk and on tracking error, from at most three holdings.
import { dot, Model, quadraticForm, sum } from "@qp/solver";

const assets = ["bonds", "property", "europe", "america", "asia"];
const index = [0.3, 0.1, 0.2, 0.3, 0.1];
const returns = [0.02, 0.04, 0.06, 0.08, 0.09];
const volatility = [0.04, 0.12, 0.16, 0.17, 0.24];
const covariance = volatility.map((s, i) => volatility.map((t, j) => (i === j ? 1 : 0.4) * s * t));

const model = new Model("risk limits");
const weights = model.variables("weight", assets.length, { lower: 0, upper: 1 });
const isHeld = model.binaries("held", assets.length);
const active = weights.map((weight, k) => weight.minus(index[k]));
const variance = quadraticForm(covariance, weights);
const trackingVariance = quadraticForm(covariance, active);

model.constrain("invested", sum(weights).equals(1));
model.constrain("risk", variance.atMost(0.12 ** 2));
model.constrain("tracking error", trackingVariance.atMost(0.04 ** 2));
model.constrain("holdings", sum(isHeld).atMost(3));
weights.forEach((weight, k) => model.constrain(weight.atMost(isHeld[k])));
model.maximize(dot(returns, weights));

const solution = model.solve();
const percent = (value) => `${(100 * value).toFixed(2)}%`;
const deviation = (expression) => percent(Math.sqrt(solution.value(expression)));
console.log(`${solution.status}: return ${percent(solution.objective)}`);
console.log(`risk ${deviation(variance)}, tracking error ${deviation(trackingVariance)}`);
assets.forEach((asset, k) => {
  if (solution.value(isHeld[k]) === 1) console.log(asset, percent(solution.value(weights[k])));
});
