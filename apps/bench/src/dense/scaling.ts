// How time and memory grow with n, on each set of kernels. Each measurement has a process of its
// own, in which WebAssembly can be taken away and the peak memory means something.
import { execFileSync } from "node:child_process";
import { solveDense } from "@qp/active-set-dense";
import { formatSeconds, peakMegabytes, timeOnce, warmSeconds } from "../timing.js";
import { randomQp } from "./random-qp.js";

interface Job {
  n: number;
  algorithm: "primal" | "dual";
  simd: boolean;
}

interface Figures {
  seconds: number;
  iterations: number;
  /** By how much the first solve raised the peak. */
  megabytes: number;
}

export function serveScaling(job: string): void {
  const { n, algorithm, simd }: Job = JSON.parse(job);
  if (!simd) Reflect.deleteProperty(globalThis, "WebAssembly");
  const problem = randomQp(n);
  const small = randomQp(30);
  for (let k = 0; k < 300; k++) solveDense(small, { algorithm });
  const before = process.memoryUsage.rss() / 2 ** 20;
  let iterations = 0;
  const solve = (): void => {
    const result = solveDense(problem, { algorithm });
    if (result.status !== "optimal") throw new Error(result.message);
    iterations = result.iterations;
  };
  const first = timeOnce({ solve });
  const megabytes = peakMegabytes() - before;
  console.log(JSON.stringify({ seconds: warmSeconds({ solve }, first), iterations, megabytes }));
}

function measure(job: Job): Figures {
  const command = [process.argv[1], "dense", "scaling-run", JSON.stringify(job)];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" }));
}

export function scaling(sizes: string[]): void {
  const columns = [
    "method",
    "n",
    "iterations",
    "SIMD",
    "fallback",
    "ratio",
    "ns/(it·n²)",
    "memory",
    "of data",
  ];
  const print = (cells: (string | number)[]): void =>
    console.log(cells.map((cell) => String(cell).padStart(11)).join(""));
  const counts = sizes.length > 0 ? sizes.map(Number) : [100, 300, 1000];
  if (!counts.every((n) => Number.isInteger(n) && n > 0))
    throw new Error("Sizes must be positive whole numbers.");
  print(columns);
  for (const algorithm of ["dual", "primal"] as const) {
    for (const n of counts) {
      const { seconds, iterations, megabytes } = measure({ n, algorithm, simd: true });
      const fallback = measure({ n, algorithm, simd: false }).seconds;
      const data = (8 * n * (n + (n >> 1))) / 2 ** 20;
      const times = [
        formatSeconds(seconds),
        formatSeconds(fallback),
        `${(fallback / seconds).toFixed(1)}×`,
      ];
      const perIteration = ((1e9 * seconds) / (iterations * n * n)).toFixed(2);
      print([
        algorithm,
        n,
        iterations,
        ...times,
        perIteration,
        `${megabytes.toFixed(1)} MB`,
        `${(megabytes / data).toFixed(1)}×`,
      ]);
    }
  }
}
