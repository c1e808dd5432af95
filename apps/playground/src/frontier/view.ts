// The frontier follows the slider. Without a limit, one solver object re-solves from its last
// factors on this thread; with one, an integer search runs in a worker, and the latest request wins.
import * as Plot from "@observablehq/plot";
import { DenseSolver } from "@qp/active-set-dense";
import type { Result } from "@qp/core";
import { solveAsync } from "@qp/solver/async";
import { byId, duration } from "../page.js";
import { ASSETS, portfolioProblem, returnAt } from "./portfolio.js";

type Point = [risk: number, mean: number];

const CURVE_POINTS = 100;
const SMALLEST_HOLDING = 1e-6;

const pointOf = ({ objective, rowActivity }: Result): Point => [
  Math.sqrt(objective),
  rowActivity[0],
];
const percent = (fraction: number): string => `${(100 * fraction).toFixed(2)}%`;

export function startFrontier(): void {
  const [slider, limit] = [byId<HTMLInputElement>("return"), byId<HTMLSelectElement>("holdings")];
  const solver = new DenseSolver(portfolioProblem(0));
  const unlimited = (target: number): Result => {
    solver.update({ rowLower: [target, 1] });
    return solver.solve();
  };
  const curve = Array.from({ length: CURVE_POINTS + 1 }, (_, k) =>
    pointOf(unlimited(returnAt(k / CURVE_POINTS))),
  );
  const trail = new Map<string, Point>();
  let isSearching = false;

  async function follow(): Promise<void> {
    if (isSearching) return;
    const [position, holdings] = [slider.value, limit.value];
    const target = returnAt(Number(position) / 100);
    slider.ariaValueText = percent(target);
    isSearching = holdings !== "0";
    const result = isSearching
      ? await solveAsync(portfolioProblem(target, Number(holdings))).finally(
          () => (isSearching = false),
        )
      : unlimited(target);
    if (holdings !== "0" && holdings === limit.value) trail.set(position, pointOf(result));
    draw(curve, [...trail.values()], result);
    if (position !== slider.value || holdings !== limit.value) await follow();
  }
  slider.oninput = follow;
  limit.onchange = () => (trail.clear(), follow());
  addEventListener("resize", follow);
  void follow();
}

function draw(curve: Point[], trail: Point[], result: Result): void {
  const frame = {
    width: byId("frontier").parentElement?.clientWidth,
    marginLeft: 44,
    style: { fontSize: "12px" },
  };
  const weights = Array.from(result.x.subarray(0, ASSETS));
  const point = pointOf(result);
  byId("frontier").replaceChildren(
    Plot.plot({
      ...frame,
      height: 270,
      marginBottom: 36,
      ariaLabel: "Return against risk",
      x: { label: "Risk (%)", percent: true, nice: true },
      y: { label: "Return (%)", percent: true, grid: true, nice: true },
      marks: [
        Plot.line(curve, { stroke: "var(--accent)", strokeWidth: 2 }),
        Plot.dot(trail, { fill: "var(--warm)", r: 2 }),
        Plot.dot([point], { fill: "var(--warm)", r: 6 }),
      ],
    }),
  );
  byId("weights").replaceChildren(
    Plot.plot({
      ...frame,
      height: 120,
      marginBottom: 8,
      ariaLabel: "The weight of each asset",
      x: { axis: null },
      y: { label: "Weight of each asset (%)", percent: true, grid: true, nice: true, ticks: 3 },
      marks: [
        Plot.barY(weights, { x: (_, j) => j, y: (weight) => weight, fill: "var(--accent)" }),
        Plot.ruleY([0]),
      ],
    }),
  );
  const held = weights.filter((weight) => weight > SMALLEST_HOLDING).length;
  byId("portfolio").textContent =
    result.status === "optimal"
      ? `Return ${percent(point[1])}, risk ${percent(point[0])}, ${held} held. Solved in ${duration(result.seconds)}.`
      : result.message;
}
