// The live plot of a solve: its objective or residuals, or the bound against the best solution.
import * as Plot from "@observablehq/plot";
import type { Trace } from "@qp/report";

export function drawCourse(host: HTMLElement, trace: Trace): void {
  const plots = trace.plots();
  const plot = plots.find(({ title }) => title.startsWith("Objective")) ?? plots.at(-1);
  const points = plot?.curves.flatMap(({ name, points }) =>
    points.map(([x, y]) => ({ name, x, y })),
  );
  if (plot === undefined || points === undefined || points.length < 2)
    return host.replaceChildren();
  const channels = { x: "x", y: "y", stroke: "name" };
  const isCount = plot.xLabel === "Iteration";
  const last = Math.max(...points.map(({ x }) => x));
  host.replaceChildren(
    Plot.plot({
      width: host.parentElement?.clientWidth,
      height: 190,
      marginTop: 28,
      marginLeft: 56,
      marginBottom: 34,
      style: { fontSize: "12px" },
      ariaLabel: plot.title,
      x: {
        label: plot.xLabel,
        // A short run would otherwise get ticks between its iterations.
        ticks: isCount && last <= 10 ? last : undefined,
        tickFormat: isCount ? "d" : undefined,
      },
      y: { label: plot.title, type: plot.logarithmic ? "log" : "linear", grid: true, nice: true },
      color: {
        domain: plot.curves.map(({ name }) => name),
        range: ["var(--accent)", "var(--warm)", "var(--good)"],
        legend: plot.curves.length > 1,
      },
      marks: [
        Plot.line(points, { ...channels, curve: plot.stepped ? "step-after" : "linear" }),
        points.length <= 40 ? Plot.dot(points, { ...channels, fill: "name", r: 2 }) : null,
      ],
    }),
  );
}
