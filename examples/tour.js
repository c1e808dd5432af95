// The shortest tour of 40 cities. Rows against subtours are added only as the search meets them.
import { dot, Model, sum } from "@qp/solver";

const cities = Array.from({ length: 40 }, (_, k) => [(k * k * 37) % 101, (k ** 3 * 59) % 103]);
const distance = ([x1, y1], [x2, y2]) => Math.round(Math.hypot(x1 - x2, y1 - y2));

const model = new Model("tour");
const roads = cities.flatMap((from, a) =>
  cities.slice(0, a).map((to, b) => {
    return { a, b, length: distance(from, to), used: model.binary(`road_${a}_${b}`) };
  }),
);
const countOf = (list) => sum(list.map((road) => road.used));
for (const city of cities.keys()) {
  model.constrain(countOf(roads.filter(({ a, b }) => a === city || b === city)).equals(2));
}
const lengths = roads.map((road) => road.length);
model.minimize(
  dot(
    lengths,
    roads.map((road) => road.used),
  ),
);

/** The sets of cities that the roads in use join. */
function loopsOf(candidate) {
  const loopOf = cities.map((_, city) => new Set([city]));
  for (const { a, b, used } of roads) {
    if (candidate.value(used) < 0.5) continue;
    const joined = new Set([...loopOf[a], ...loopOf[b]]);
    for (const city of joined) loopOf[city] = joined;
  }
  return [...new Set(loopOf)];
}

model.lazy((candidate) =>
  loopsOf(candidate)
    .filter((loop) => loop.size < cities.length)
    .map((loop) => {
      const within = roads.filter(({ a, b }) => loop.has(a) && loop.has(b));
      return countOf(within).atMost(loop.size - 1);
    }),
);

const solution = model.solve();
console.log(`${solution.status}: length ${solution.objective}, ${loopsOf(solution).length} loop`);
