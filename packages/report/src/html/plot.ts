// A plot of a trace, in SVG.
import type { Curve, Plot } from "../trace.js";
import { linearAxis, logarithmicAxis } from "./axis.js";
import { markup, type Markup } from "./markup.js";

const WIDTH = 480;
const HEIGHT = 280;
const MARGIN = { top: 12, right: 22, bottom: 44 };
const DIGIT_WIDTH = 7;
/** A curve with no more points than this shows each of them. */
const MOST_DOTS = 40;

export function plotFigure({ title, xLabel, logarithmic, stepped, curves }: Plot): Markup {
  const [xs, ys] = [0, 1].map((axis) =>
    curves.flatMap(({ points }) => points.map((point) => point[axis])),
  );
  const xAxis = linearAxis(0, Math.max(...xs), xLabel === "Iteration" ? 1 : 0);
  const yAxis = (logarithmic ? logarithmicAxis : linearAxis)(Math.min(...ys), Math.max(...ys));
  const left = 12 + DIGIT_WIDTH * Math.max(...yAxis.ticks.map(({ label }) => label.length));
  const [right, bottom] = [WIDTH - MARGIN.right, HEIGHT - MARGIN.bottom];
  const across = (x: number): string => (left + xAxis.fraction(x) * (right - left)).toFixed(1);
  const down = (y: number): string =>
    (bottom - yAxis.fraction(y) * (bottom - MARGIN.top)).toFixed(1);

  const drawn = ({ points }: Curve, k: number): Markup => {
    const moves = points.map(([x, y], p) =>
      p > 0 && stepped ? `H${across(x)}V${down(y)}` : `${p > 0 ? "L" : "M"}${across(x)} ${down(y)}`,
    );
    const dotted = points.length <= MOST_DOTS && !stepped ? points : points.slice(-1);
    const dots = dotted.map(
      ([x, y]) => markup`<circle cx="${across(x)}" cy="${down(y)}" r="2.5"/>`,
    );
    return markup`<g class="curve curve-${k}"><path d="${moves.join("")}"/>${dots}</g>`;
  };
  const legend = curves.map(({ name }, k) => markup` <span class="key curve-${k}">${name}</span>`);
  return markup`<figure>
    <figcaption>${title}${curves.length > 1 && legend}</figcaption>
    <svg class="plot" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}, by ${xLabel.toLowerCase()}">
    ${yAxis.ticks.map(({ value, label }) => markup`<path class="grid" d="M${left} ${down(value)}H${right}"/><text x="${left - 8}" y="${down(value)}" dy="4" text-anchor="end">${label}</text>`)}
    ${xAxis.ticks.map(({ value, label }) => markup`<path class="grid" d="M${across(value)} ${bottom}v5"/><text x="${across(value)}" y="${bottom + 19}" text-anchor="middle">${label}</text>`)}
    <text x="${(left + right) / 2}" y="${HEIGHT - 5}" text-anchor="middle">${xLabel}</text>
    ${curves.map(drawn)}
    </svg>
    </figure>`;
}
