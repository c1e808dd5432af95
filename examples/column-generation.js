// Cuts rolls to order. The master LP gains one cutting pattern at a time, and continues from its basis.
import { dot, Model, sum } from "@qp/solver";

const rollWidth = 100;
const widths = [45, 36, 31, 14];
const ordered = [97, 610, 395, 211];

const master = new Model("master");
const orders = ordered.map((count) => master.constrain(sum([]).atLeast(count)));
const patterns = [];

function addPattern(pieces) {
  const rolls = master.variable(`cut ${pieces.join(" ")}`, { lower: 0 });
  master.setCost(rolls, 1);
  pieces.forEach((count, k) => master.setCoefficient(orders[k], rolls, count));
  patterns.push(rolls);
}
widths.forEach((width, k) =>
  addPattern(widths.map((_, i) => (i === k ? Math.floor(rollWidth / width) : 0))),
);

// The pattern that is worth most at the master's prices is a knapsack problem.
const pricing = new Model("pricing");
const pieces = pricing.integers("pieces", widths.length, { lower: 0 });
pricing.constrain(dot(widths, pieces).atMost(rollWidth));

let plan = master.solve();
for (;;) {
  const prices = orders.map((order) => plan.dual(order));
  pricing.maximize(dot(prices, pieces));
  const best = pricing.solve();
  if (best.objective <= 1 + 1e-6) break;
  addPattern(best.values(pieces));
  plan = master.solve();
}

console.log(`${plan.status}: ${plan.objective.toFixed(2)} rolls`);
for (const rolls of patterns.filter((pattern) => plan.value(pattern) > 1e-9)) {
  console.log(`${rolls.name}: ${plan.value(rolls).toFixed(2)}`);
}
