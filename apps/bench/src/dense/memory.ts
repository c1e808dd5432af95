// Memory over long synchronous loops, in which no finalizer can run. It should level off.
import { DenseSolver, solveDense } from "@qp/active-set-dense";
import { randomQp } from "./random-qp.js";

const SAMPLES = 5;

function watch(what: string, count: number, work: (k: number) => void): void {
  const megabytes: string[] = [];
  for (let k = 1; k <= count; k++) {
    work(k);
    if (k % (count / SAMPLES) === 0)
      megabytes.push((process.memoryUsage.rss() / 2 ** 20).toFixed(0));
  }
  console.log(`${count} ${what}: ${megabytes.join(", ")} MB resident after each fifth`);
}

export function memory(): void {
  const problems = [1, 2, 3].map((seed) => randomQp(10, seed));
  const solver = new DenseSolver(problems[0]);
  watch("calls of solveDense", 1e6, (k) => solveDense(problems[k % 3]));
  watch("solves by one DenseSolver", 1e6, (k) => {
    solver.update({ c: problems[k % 3].c });
    solver.solve();
  });
  watch("DenseSolver objects", 1e5, (k) => new DenseSolver(problems[k % 3]).solve());
}
