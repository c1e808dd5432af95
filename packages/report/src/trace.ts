// The course of a solve, kept for plotting. However long it runs, each curve keeps a bounded number
// of points, evenly spread over its events, and always its first and its latest.
import type { BeginEvent, PlainEvent } from "@qp/core";
import { METHOD_NAMES } from "./wording.js";

/** One quantity against the iterations or the time. */
export interface Curve {
  name: string;
  points: [x: number, y: number][];
}

/** Curves that share their axes. */
export interface Plot {
  title: string;
  xLabel: "Iteration" | "Seconds";
  /** Whether the vertical axis should be logarithmic. All values are then positive. */
  logarithmic: boolean;
  /** Whether a value holds until the next, as in a search, rather than moving toward it. */
  stepped: boolean;
  curves: Curve[];
}

const MOST_POINTS = 1000;

class Samples {
  private kept: Curve["points"] = [];
  private latest: Curve["points"][number] | undefined;
  private seen = 0;
  private stride = 1;

  add(x: number, y: number): void {
    this.latest = [x, y];
    if (this.seen++ % this.stride === 0) this.kept.push(this.latest);
    if (this.kept.length < MOST_POINTS) return;
    this.kept = this.kept.filter((_, k) => k % 2 === 0);
    this.stride *= 2;
  }

  points(): Curve["points"] {
    const { kept, latest } = this;
    return latest === undefined || latest === kept.at(-1) ? [...kept] : [...kept, latest];
  }
}

const FRAMES = {
  objective: { title: "Objective", xLabel: "Iteration", logarithmic: false, stepped: false },
  infeasibility: { title: "Infeasibility", xLabel: "Iteration", logarithmic: true, stepped: false },
  residuals: { title: "Residuals", xLabel: "Iteration", logarithmic: true, stepped: false },
  search: {
    title: "Bound against best solution",
    xLabel: "Seconds",
    logarithmic: false,
    stepped: true,
  },
} as const;
type Frame = keyof typeof FRAMES;

/** One solver's turn. A solve has several when one method hands over to another. */
interface Run {
  begin?: BeginEvent;
  frames: Map<Frame, Map<string, Samples>>;
}

/** Records the course of one solve, for `htmlReport` or for a plot of your own. */
export class Trace {
  private readonly runs: Run[] = [{ frames: new Map() }];

  /** Give this to the solver as `settings.onEvent`. */
  readonly onEvent = (event: PlainEvent): void => {
    switch (event.type) {
      case "begin":
        return void this.runs.push({ begin: event, frames: new Map() });
      case "dense-iteration":
      case "sparse-iteration": {
        const { iteration, violations, algorithm } = event;
        if (violations > 0)
          this.add("infeasibility", "Sum of violations", iteration, event.infeasibility);
        // Phase 1 of the primal method pays no heed to the objective.
        if (violations === 0 || algorithm === "dual")
          this.add("objective", "Objective", iteration, event.objective);
        return;
      }
      case "interior-iteration":
        this.add("residuals", "Primal", event.iteration, event.primalResidual);
        this.add("residuals", "Dual", event.iteration, event.dualResidual);
        return this.add("residuals", "Complementarity", event.iteration, event.complementarity);
      case "search-progress":
      case "search-solution":
        this.add("search", "Best solution", event.seconds, event.objective);
        return this.add("search", "Bound", event.seconds, event.bound);
      default:
    }
  };

  /** What has been recorded so far, as plain data. */
  plots(): Plot[] {
    const runs = this.runs.filter(({ frames }) => frames.size > 0);
    return runs.flatMap(({ begin, frames }) =>
      [...frames].map(([frame, curves]) => ({
        ...FRAMES[frame],
        title:
          FRAMES[frame].title +
          (begin && runs.length > 1 ? `, ${METHOD_NAMES[begin.method]} method` : ""),
        curves: [...curves].map(([name, samples]) => ({ name, points: samples.points() })),
      })),
    );
  }

  private add(frame: Frame, name: string, x: number, y: number): void {
    if (!Number.isFinite(y) || (FRAMES[frame].logarithmic && y <= 0)) return;
    const { frames } = this.runs[this.runs.length - 1];
    const curves = frames.get(frame) ?? new Map<string, Samples>();
    const samples = curves.get(name) ?? new Samples();
    frames.set(frame, curves.set(name, samples));
    samples.add(x, y);
  }
}
