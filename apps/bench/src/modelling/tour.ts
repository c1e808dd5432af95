// The shortest tour of random cities, with subtour rows added lazily or between whole solves.
import { seededRandom } from "@qp/core/internal";
import { dot, Model, sum, type Candidate, type Condition } from "@qp/solver";

export type TourMethod = "lazy" | "loop";

/** Returns the length of the tour. */
export function solveTour(size: number, seed: number, method: TourMethod): number {
  const random = seededRandom(seed);
  const cities = Array.from({ length: size }, () => [1000 * random(), 1000 * random()]);
  const model = new Model();
  const roads = cities.flatMap((_, a) =>
    Array.from({ length: a }, (_, b) => ({ a, b, used: model.binary(`road_${a}_${b}`) })),
  );
  const usedWhere = (test: (a: number, b: number) => boolean): ReturnType<Model["binary"]>[] =>
    roads.filter(({ a, b }) => test(a, b)).map(({ used }) => used);
  for (const city of cities.keys())
    model.constrain(sum(usedWhere((a, b) => a === city || b === city)).equals(2));
  const lengths = roads.map(({ a, b }) =>
    Math.round(Math.hypot(cities[a][0] - cities[b][0], cities[a][1] - cities[b][1])),
  );
  model.minimize(
    dot(
      lengths,
      usedWhere(() => true),
    ),
  );

  const subtourRows = (candidate: Candidate): Condition[] => {
    let label = [...cities.keys()];
    for (const { a, b, used } of roads) {
      if (candidate.value(used) > 0.5)
        label = label.map((one) => (one === label[a] ? label[b] : one));
    }
    const loops = [...new Set(label)];
    if (loops.length === 1) return [];
    return loops.map((loop) =>
      sum(usedWhere((a, b) => label[a] === loop && label[b] === loop)).atMost(
        label.filter((one) => one === loop).length - 1,
      ),
    );
  };
  if (method === "lazy") model.lazy(subtourRows);
  for (;;) {
    const solution = model.solve({ start: {} });
    if (solution.status !== "optimal") throw new Error(`A tour ended as ${solution.status}.`);
    const rows = subtourRows(solution);
    if (rows.length === 0) return solution.objective;
    for (const row of rows) model.constrain(row);
  }
}
