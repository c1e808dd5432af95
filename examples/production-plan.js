// A production plan, with what one more hour in each plant would be worth.
import { dot, Model } from "@qp/solver";

const profit = { doors: 3, windows: 5 };
const plants = {
  frames: { hours: 4, use: [1, 0] },
  glass: { hours: 12, use: [0, 2] },
  assembly: { hours: 18, use: [3, 2] },
};

const model = new Model();
const made = Object.keys(profit).map((product) => model.variable(product, { lower: 0 }));
const limits = Object.entries(plants).map(([plant, { hours, use }]) =>
  model.constrain(plant, dot(use, made).atMost(hours)),
);
model.maximize(dot(Object.values(profit), made));

const solution = model.solve();
const shown = (value) => Number(value.toFixed(6)) + 0;
console.log(`${solution.status}: profit ${shown(solution.objective)}`);
for (const product of made) console.log(`make ${shown(solution.value(product))} ${product}`);
for (const limit of limits) {
  console.log(
    `${limit.name}: ${shown(solution.slack(limit))} hours spare, shadow price ${shown(solution.dual(limit))}`,
  );
}
