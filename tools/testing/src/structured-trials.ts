// Random integer models with the structure that applications have. They are too large to enumerate, and
// large enough for cuts, conflicts and restarts to come into play.
import type { Dice, Trial } from "./integer-trials.js";

/** A model that is being written, a variable and a row at a time. */
class Draft {
  private readonly variables: { cost: number; upper: number; isInteger: boolean }[] = [];
  private readonly rows: { terms: Record<number, number>; lower: number; upper: number }[] = [];

  variable(cost: number, upper = 1, isInteger = true): number {
    return this.variables.push({ cost, upper, isInteger }) - 1;
  }

  row(lower: number, terms: Record<number, number>, upper: number): void {
    this.rows.push({ terms, lower, upper });
  }

  get trial(): Trial {
    const { variables, rows } = this;
    return {
      sense: "minimize",
      c: variables.map(({ cost }) => cost),
      A: rows.map(({ terms }) => variables.map((_, j) => terms[j] ?? 0)),
      rowLower: rows.map(({ lower }) => lower),
      rowUpper: rows.map(({ upper }) => upper),
      lower: variables.map(() => 0),
      upper: variables.map(({ upper }) => upper),
      integer: variables.flatMap(({ isInteger }, j) => (isInteger ? [j] : [])),
    };
  }
}

const times = <T>(count: number, make: (k: number) => T): T[] =>
  Array.from({ length: count }, (_, k) => make(k));

const sumOf = (columns: number[], weight = (): number => 1): Record<number, number> =>
  Object.fromEntries(columns.map((j) => [j, weight()]));

/** Tasks on one machine, with release times and weighted starts. Big Ms keep them apart. */
function sequencing(dice: Dice, model: Draft): void {
  const unit = dice.pick([1, 0.7]);
  const tasks = times(6, () => ({
    start: model.variable(dice.whole(1, 5), 100, false),
    length: unit * dice.whole(2, 9),
  }));
  tasks.forEach((first, k) => {
    model.row(dice.whole(0, 12), { [first.start]: 1 }, Infinity);
    for (const second of tasks.slice(0, k)) {
      const before = model.variable(0);
      model.row(
        -Infinity,
        { [first.start]: 1, [second.start]: -1, [before]: 200 },
        200 - first.length,
      );
      model.row(
        -Infinity,
        { [second.start]: 1, [first.start]: -1, [before]: -200 },
        -second.length,
      );
    }
  });
}

/** Flows from node 0, on arcs with fixed charges. */
function network(dice: Dice, model: Draft): void {
  const balance = times(7, (): Record<number, number> => ({}));
  for (let arc = 0; arc < 18; arc++) {
    const to = 1 + (arc % 6);
    const from = arc < 6 ? arc : (to + dice.whole(1, 6)) % 7;
    const [flow, open] = [
      model.variable(dice.whole(0, 3), Infinity, false),
      model.variable(dice.whole(10, 40)),
    ];
    model.row(-Infinity, { [flow]: 1, [open]: arc < 6 ? -60 : -dice.whole(5, 60) }, 0);
    [balance[from][flow], balance[to][flow]] = [-1, 1];
  }
  for (const terms of balance.slice(1)) {
    const demand = dice.whole(0, 16) / 2;
    model.row(demand, terms, demand);
  }
}

/** Each job goes to one agent, and the agents have capacities. */
function assignment(dice: Dice, model: Draft): void {
  const choices = times(9, () => times(3, () => model.variable(dice.whole(5, 30))));
  for (const job of choices) model.row(1, sumOf(job), 1);
  for (let agent = 0; agent < 3; agent++) {
    const load = sumOf(
      choices.map((job) => job[agent]),
      () => dice.whole(5, 25),
    );
    model.row(-Infinity, load, dice.whole(33, 45));
  }
}

/** Knapsacks in general integers, whose weights may be fractions. */
function knapsacks(dice: Dice, model: Draft): void {
  const count = 12;
  const unit = dice.pick([1, 0.1]);
  const items = times(count, () => model.variable(-dice.whole(20, 60), dice.whole(1, 4)));
  for (let k = 0; k < 3; k++) {
    model.row(
      k === 0 ? 9 * count * unit : -Infinity,
      sumOf(items, () => unit * dice.whole(3, 40)),
      12 * count * unit,
    );
  }
}

/** A stable set in a random graph, with some vertices that must be covered. */
function stableSet(dice: Dice, model: Draft): void {
  const vertices = times(26, () => model.variable(-dice.whole(3, 6)));
  for (const u of vertices) {
    for (const v of vertices) if (u < v && dice.chance(0.2)) model.row(-Infinity, sumOf([u, v]), 1);
    if (dice.chance(0.2)) model.row(1, sumOf(times(4, () => dice.pick(vertices))), Infinity);
  }
}

/** Routes from depot 0, with a load that grows along each arc. Some arcs add more than their customer's demand. */
function routes(dice: Dice, model: Draft): void {
  const [count, capacity, unit] = [7, dice.whole(14, 40), dice.pick([1, 0.3])];
  const arcs = times(count, () => times(count, () => model.variable(dice.whole(1, 30))));
  const loads = times(count, () => model.variable(0, unit * capacity, false));
  const hasDetours = dice.chance(0.5);
  for (let j = 1; j < count; j++) {
    const demand = unit * dice.whole(2, 12);
    const others = times(count, (i) => i).filter((i) => i !== j);
    model.row(1, sumOf(others.map((i) => arcs[i][j])), 1);
    model.row(1, sumOf(others.map((i) => arcs[j][i])), 1);
    model.row(demand, { [loads[j]]: 1 }, Infinity);
    for (const i of others.slice(1)) {
      const rise = demand + (hasDetours ? dice.whole(0, 2) : 0);
      model.row(rise - 60, { [loads[j]]: 1, [loads[i]]: -1, [arcs[i][j]]: -60 }, Infinity);
    }
  }
}

/** Sites with a capacity and a cost of opening serve customers, each from one site or from several. */
function facilities(dice: Dice, model: Draft): void {
  const isWhole = dice.chance(0.5);
  const demands = times(7, () => dice.whole(3, 15));
  const shares = demands.map(() => times(5, () => model.variable(dice.whole(1, 20), 1, isWhole)));
  for (const own of shares) model.row(1, sumOf(own), 1);
  for (let site = 0; site < 5; site++) {
    const load = Object.fromEntries(shares.map((own, k) => [own[site], demands[k]]));
    load[model.variable(dice.whole(30, 70))] = -dice.whole(18, 35);
    model.row(-Infinity, load, 0);
  }
}

export const STRUCTURES = {
  sequencing,
  network,
  assignment,
  knapsacks,
  stableSet,
  routes,
  facilities,
};

/** With several names, the parts share no variable. */
export function structuredTrial(dice: Dice, ...names: (keyof typeof STRUCTURES)[]): Trial {
  const model = new Draft();
  for (const name of names) STRUCTURES[name](dice, model);
  return model.trial;
}
