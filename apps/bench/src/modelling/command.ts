// What lazy rows save over solving again, and what editing a model saves over building it again.
import { Command } from "commander";
import { formatSeconds, processorSeconds } from "../timing.js";
import { solveCuttingStock } from "./cutting-stock.js";
import { solveTour } from "./tour.js";

/** Runs both methods on each seed, after a small run of each that warms the code up. */
function compare<Method extends string>(
  program: (size: number, seed: number, method: Method) => number,
  methods: [fast: Method, plain: Method],
  size: number,
  seeds: number,
): void {
  for (const method of methods) program(Math.ceil(size / 2), 0, method);
  for (let seed = 1; seed <= seeds; seed++) {
    const objectives: number[] = [];
    const seconds = methods.map((method) =>
      processorSeconds(() => objectives.push(program(size, seed, method))),
    );
    if (Math.abs(objectives[0] - objectives[1]) > 1e-5 * objectives[0])
      throw new Error(`The objectives differ: ${objectives.join(" and ")}.`);
    const times = methods.map((method, k) => `${method} ${formatSeconds(seconds[k])}`).join(", ");
    console.log(
      `size ${size}, seed ${seed}: ${times}, ratio ${(seconds[1] / seconds[0]).toFixed(1)}`,
    );
  }
}

export function modellingCommand(): Command {
  return new Command("modelling")
    .description("lazy rows beside solving again, and an edited model beside a rebuilt one")
    .option("--cities <count>", "the size of the tours; 0 skips them", Number, 100)
    .option("--widths <count>", "the size of the cutting-stock problems; 0 skips them", Number, 100)
    .option("--seeds <count>", "how many problems of each kind", Number, 3)
    .action(({ cities, widths, seeds }: Record<string, number>) => {
      if (cities > 0) compare(solveTour, ["lazy", "loop"], cities, seeds);
      if (widths > 0) compare(solveCuttingStock, ["edit", "rebuild"], widths, seeds);
    });
}
