// Integer least squares: a definite H, integers alone, and no rows. About the relaxation's optimum x*,
// with gradient g, the objective is
//   f* + Σₖ gₖ(xₖ − xₖ*) + Σₖ (xₖ − centreₖ)² / 2vₖ,
// where centreₖ depends only on the variables before k. Every term is nonnegative within the bounds,
// so each partial sum is a lower bound, and a node costs a few operations instead of a solve.
// The ellipsoid is searched within growing radii, each of which is then a bound on the whole.
import type { SearchModel } from "../search-model.js";
import type { Run } from "../run.js";
import type { Ending, Pause } from "../tree/plan.js";
import { addOuterProduct, definiteInverse, denseBlock, readColumn } from "./dense-inverse.js";
import { explicitHessian } from "./shift.js";

const LARGEST = 200;
/** Each radius is meant to take about e^GROWTH times the nodes of the last. */
const GROWTH = 1.5;
const NODES_BETWEEN_POLLS = 20_000;
/** The partial sums are trusted to this fraction. */
const ACCURACY = 1e-7;

/** The variables in the order in which they are fixed. */
interface Levels {
  order: number[];
  /** vₖ: the variance of variable k once those before it are fixed, were H⁻¹ a covariance. */
  variance: Float64Array;
  /** Entry (k, i): how far centreₖ moves for each unit of xᵢ − centreᵢ. */
  pull: Float64Array;
}

/** Fixes next the variable that is dearest to move. */
function orderLevels(V: Float64Array, n: number): Levels {
  const order: number[] = [];
  const variance = new Float64Array(n);
  const columns: Float64Array[] = [];
  const left = new Set(variance.keys());
  for (let k = 0; k < n; k++) {
    const j = [...left].reduce((best, i) => (V[i * n + i] < V[best * n + best] ? i : best));
    left.delete(j);
    order.push(j);
    columns.push(new Float64Array(n));
    readColumn(V, j, columns[k]);
    variance[k] = columns[k][j];
    addOuterProduct(V, columns[k], -1 / variance[k]);
  }
  const pull = new Float64Array(n * n);
  for (let k = 0; k < n; k++) {
    for (let i = 0; i < k; i++) pull[k * n + i] = columns[i][order[k]] / variance[i];
  }
  return { order, variance, pull };
}

/** Undefined if the model is not of this kind. With narrow bounds, solving each node is better. */
export function searchEllipsoid(
  model: SearchModel,
  run: Run,
): Generator<Pause, Ending> | undefined {
  const { problem } = model;
  const { n, m, integer, lower, upper } = problem;
  const H = explicitHessian(problem);
  if (H?.cols !== n || m > 0 || integer.length < n || n > LARGEST) return undefined;
  if (integer.filter((j) => upper[j] - lower[j] <= 1).length > n / 2) return undefined;
  const V = definiteInverse(denseBlock(H, [...lower.keys()]), n);
  if (V === undefined) return undefined;
  const root = run.subsolver.relaxation(problem, false).solve({ cutoff: Infinity });
  run.iterations += root.iterations;
  if (root.status !== "optimal") return undefined;
  const isPressed = (d: number, j: number): boolean => root.x[j] === (d > 0 ? lower[j] : upper[j]);
  const slope = root.columnDual.map((d, j) => (isPressed(d, j) ? d : 0));
  return new Ellipsoid(model, run, orderLevels(V, n), root.objective, root.x, slope).explore();
}

class Ellipsoid {
  readonly open = 0;
  readonly depth = 0;
  bound: number;

  // By level: the data, and the state of the walk.
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly origin: Float64Array;
  private readonly slope: Float64Array;
  private readonly x: Float64Array;
  /** The next values to try on either side of the best one, and that best real value. */
  private readonly below: Float64Array;
  private readonly above: Float64Array;
  private readonly target: Float64Array;
  private readonly deviation: Float64Array;
  private readonly sum: Float64Array;
  /** Entry (k, i): centreₖ from the levels before i. Those up to `fresh[k]` are up to date. */
  private readonly centres: Float64Array;
  private readonly fresh: Int32Array;

  constructor(
    private readonly model: SearchModel,
    private readonly run: Run,
    private readonly levels: Levels,
    private readonly least: number,
    optimum: Float64Array,
    gradient: Float64Array,
  ) {
    const { n, lower, upper } = model.problem;
    const byLevel = (v: Float64Array): Float64Array => Float64Array.from(levels.order, (j) => v[j]);
    this.bound = least;
    this.lower = byLevel(lower);
    this.upper = byLevel(upper);
    this.origin = byLevel(optimum);
    this.slope = byLevel(gradient);
    this.x = new Float64Array(n);
    this.below = new Float64Array(n);
    this.above = new Float64Array(n);
    this.target = new Float64Array(n);
    this.deviation = new Float64Array(n);
    this.sum = new Float64Array(n);
    this.centres = new Float64Array(n * n);
    this.fresh = new Int32Array(n + 1);
    for (let k = 0; k < n; k++) this.centres[k * n] = this.origin[k];
  }

  *explore(): Generator<Pause, Ending> {
    const { run, least } = this;
    const { incumbent } = run;
    const { n } = this.model.problem;
    run.frontier = this;
    let ended = yield* this.walk(Infinity, true);
    const factor = 1 + Math.min(1, (4 * GROWTH) / n);
    for (let radius = this.room() / 64; ended && this.bound < Infinity; radius *= factor) {
      if (incumbent.isNear(this.bound)) break;
      if (!(radius > 0) || radius * Math.sqrt(factor) >= this.room()) radius = Infinity;
      ended = yield* this.walk(radius, false);
      if (ended) this.bound = radius >= this.room() ? Infinity : least + radius * (1 - ACCURACY);
    }
    return { status: ended ? "optimal" : (run.halt ?? "node-limit"), bound: this.bound };
  }

  private room(): number {
    return (this.run.incumbent.limit - this.least) * (1 + ACCURACY);
  }

  /** Visits every point within the radius, nearest values first. False if a limit ended it. */
  private *walk(widest: number, firstOnly: boolean): Generator<Pause, boolean> {
    const { run, lower, upper, origin, slope, x, below, above, target } = this;
    const { deviation, sum, centres } = this;
    const { variance } = this.levels;
    const n = x.length;
    let radius = firstOnly ? widest : Math.min(widest, this.room());
    let [nodes, allowed] = [0, 0];
    this.enter(0);
    for (let k = 0; k >= 0;) {
      const goesUp =
        below[k] < lower[k] || (above[k] <= upper[k] && above[k] + below[k] < 2 * target[k]);
      const value = goesUp ? above[k]++ : below[k]--;
      const away = value - centres[k * n + k];
      const total = sum[k] + slope[k] * (value - origin[k]) + (away * away) / (2 * variance[k]);
      if (value > upper[k] || !(total <= radius)) {
        k--;
        continue;
      }
      if (nodes === allowed) {
        run.countNodes(nodes);
        [nodes, allowed] = [0, Math.min(NODES_BETWEEN_POLLS, run.strategy.nodeLimit - run.nodes)];
        if (run.mustPause()) yield "busy";
        if (allowed <= 0 || run.mustEnd()) return false;
      }
      nodes++;
      x[k] = value;
      deviation[k] = away;
      if (k < n - 1) {
        sum[++k] = total;
        this.enter(k);
      } else {
        this.offer();
        if (firstOnly) break;
        radius = Math.min(radius, this.room());
      }
    }
    run.countNodes(nodes);
    return true;
  }

  /** Brings centreₖ up to date, and starts level k at its best value. */
  private enter(k: number): void {
    const { centres, fresh, deviation } = this;
    const { pull, variance } = this.levels;
    const row = k * deviation.length;
    const from = Math.max(0, Math.min(fresh[k], k - 1));
    for (let i = from; i < k; i++)
      centres[row + i + 1] = centres[row + i] + pull[row + i] * deviation[i];
    if (from < fresh[k + 1]) fresh[k + 1] = from;
    fresh[k] = k;
    const target = (this.target[k] = centres[row + k] - this.slope[k] * variance[k]);
    const floor = Math.max(this.lower[k] - 1, Math.min(Math.floor(target), this.upper[k]));
    this.below[k] = floor;
    this.above[k] = floor + 1;
  }

  private offer(): void {
    const point = new Float64Array(this.x.length);
    this.levels.order.forEach((j, k) => (point[j] = this.x[k]));
    this.run.incumbent.offer(this.model.lift(point), "enumeration");
  }
}
