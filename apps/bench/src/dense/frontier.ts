// The published efficient frontiers of the OR-Library markets, each traced by one `DenseSolver`, and
// sampled from the other side: as the best return within a limit on risk.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { DenseSolver } from "@qp/active-set-dense";
import { solve } from "@qp/solver";
import { formatSeconds, warmSeconds } from "../timing.js";

/** Returns and variances are published to ten decimals. */
const LAST_DIGIT = 1e-10;

/** The limit on risk is tried at every so many points. */
const RISK_STEP = 100;

function readNumbers(file: string): number[] {
  return readFileSync(file, "utf8").trim().split(/\s+/).map(Number);
}

function readMarket(file: string): { mean: number[]; covariance: number[][] } {
  const [n, ...numbers] = readNumbers(file);
  const mean = Array.from({ length: n }, (_, j) => numbers[2 * j]);
  const covariance = mean.map(() => mean.map(() => 0));
  for (let p = 2 * n; p < numbers.length; p += 3) {
    const [i, j] = [numbers[p] - 1, numbers[p + 1] - 1];
    covariance[i][j] = covariance[j][i] = numbers[p + 2] * numbers[2 * i + 1] * numbers[2 * j + 1];
  }
  return { mean, covariance };
}

/**
 * The most by which a variance is above and below the published one, in units of the last digits
 * of that variance and its return. A feasible point that is below shows an error in the table.
 */
function trace(
  { mean, covariance }: ReturnType<typeof readMarket>,
  published: number[],
): { iterations: number; above: number; below: number } {
  const solver = new DenseSolver({
    H: covariance.map((row) => row.map((entry) => 2 * entry)),
    A: [mean.map(() => 1), mean],
    lower: mean.map(() => 0),
  });
  let [iterations, above, below] = [0, 0, 0];
  for (let p = 0; p < published.length; p += 2) {
    const rows = [1, published[p]];
    solver.update({ rowLower: rows, rowUpper: rows });
    const result = solver.solve();
    const allowed = LAST_DIGIT * (1 + Math.abs(result.rowDual[1]));
    const error = result.status === "optimal" ? result.objective - published[p + 1] : Infinity;
    iterations += result.iterations;
    above = Math.max(above, error / allowed);
    below = Math.max(below, -error / allowed);
  }
  return { iterations, above, below };
}

/**
 * The largest error in the best return at a published variance, in units of the last digits of the two.
 */
function riskLimited(
  { mean, covariance }: ReturnType<typeof readMarket>,
  published: number[],
): number {
  const Q = covariance.map((row) => row.map((entry) => 2 * entry));
  let worst = 0;
  for (let p = 0; p < published.length; p += 2 * RISK_STEP) {
    const { status, objective, rowDual } = solve({
      sense: "maximize",
      c: mean,
      A: [mean.map(() => 1), mean.map(() => 0)],
      rowLower: [1, -Infinity],
      rowUpper: [1, published[p + 1]],
      quadraticRows: [{ row: 1, columns: [...mean.keys()], Q }],
      lower: mean.map(() => 0),
    });
    const error = Math.abs(objective - published[p]) / (LAST_DIGIT * (1 + Math.abs(rowDual[1])));
    worst = Math.max(worst, status === "optimal" ? error : Infinity);
  }
  return worst;
}

export function frontiers(folder: string): void {
  const markets = readdirSync(folder).filter((name) => /^port\d+\.txt$/.test(name));
  if (markets.length === 0) throw new Error(`There is no portK.txt in ${folder}.`);
  for (const name of markets) {
    const market = readMarket(path.join(folder, name));
    const published = readNumbers(path.join(folder, name.replace("port", "portef")));
    const { iterations, above, below } = trace(market, published);
    const points = published.length / 2;
    const seconds = warmSeconds({ solve: () => trace(market, published) }) / points;
    console.log(
      `${name}: ${market.mean.length} assets, ${points} points, ${iterations} iterations, ${formatSeconds(seconds)} a point; ` +
        `at most ${above.toFixed(2)} above and ${below.toFixed(2)} below, in last published digits`,
    );
    const error = riskLimited(market, published);
    console.log(`  within limits on risk, the returns are at most ${error.toFixed(2)} off`);
    if (!(above <= 1 && error <= 1)) process.exitCode = 1;
  }
}
