// Rebalances a portfolio: little turnover, no small positions, and fees that fall with size.
import { abs, dot, Model, piecewise, quadraticForm, sum } from "@qp/solver";

const assets = ["bonds", "property", "europe", "america", "asia"];
const held = [0.4, 0.3, 0.2, 0.07, 0.03];
const returns = [0.02, 0.04, 0.06, 0.08, 0.09];
const volatility = [0.04, 0.12, 0.16, 0.17, 0.24];
const covariance = volatility.map((s, i) => volatility.map((t, j) => (i === j ? 1 : 0.4) * s * t));
// The fee is 1% of the first 0.05 that is traded in an asset, and 0.2% of the rest.
const tariff = [
  [0, 0],
  [0.05, 0.0005],
  [1, 0.0024],
];

const model = new Model("rebalance");
const byAsset = model.variables("weight", assets, {
  lower: 0.1,
  upper: 0.45,
  semicontinuous: true,
});
const weights = Object.values(byAsset);
const trades = weights.map((weight, k) => abs(weight.minus(held[k])));
const fees = sum(trades.map((trade) => piecewise(trade, tariff)));

model.constrain("invested", sum(weights).equals(1));
model.constrain("turnover", sum(trades).atMost(0.5));
model.constrain("bond floor", byAsset.bonds.atLeast(0.35), { penalty: 0.01 });
model.maximize(
  dot(returns, weights).minus(fees).minus(quadraticForm(covariance, weights).times(1.5)),
);

const solution = model.solve();
const percent = (expression) => `${(100 * solution.value(expression)).toFixed(2)}%`;
console.log(`${solution.status}: turnover ${percent(sum(trades))}, fees ${percent(fees)}`);
for (const asset of assets) console.log(asset, percent(byAsset[asset]));
