// The parts that the primal method and the null-space dual method share.
import { State } from "@qp/core";
import type { Block, DenseVector, ThinQR, Workspace } from "@qp/dense-la/internal";
import type { Model } from "../model/model.js";
import type { Point } from "../model/point.js";
import type { Checkpoint, IterateSummary } from "../progress.js";
import { summarize } from "../summary.js";
import { Crash } from "./crash.js";
import { Direction } from "./direction.js";
import { WorkingSet } from "./working-set.js";

export class NullSpace {
  readonly working: WorkingSet;
  readonly direction: Direction;
  readonly crash: Crash;
  /** For a listener's questions, so that they disturb nothing. */
  private readonly spare: DenseVector;

  static size(n: number, m: number): number {
    return WorkingSet.size(n) + Direction.size(n, m) + Crash.size(n, m) + n + m + 1;
  }

  constructor(
    space: Workspace,
    readonly model: Model,
    readonly point: Point,
    range: ThinQR,
    R: Block,
    readonly checkpoint: Checkpoint,
  ) {
    this.working = new WorkingSet(space, model, point, range, R, checkpoint);
    this.direction = new Direction(space, model, point, this.working);
    this.crash = new Crash(space, model, point, this.working);
    this.spare = space.vector(model.n + model.m);
  }

  /** The iterate. In phase 1, `gradient` is that of the sum of infeasibilities and no direction is artificial. */
  summarize(
    algorithm: "primal" | "dual",
    tolerance: number,
    gradient: DenseVector,
  ): IterateSummary {
    const { model, point, working, spare } = this;
    const { tq, reduced } = working;
    const phase1 = gradient !== point.gradient;
    const freedom = phase1 ? tq.nullity : reduced.freedom;
    const sign = phase1 ? 1 : model.sign;
    tq.reduce(gradient, tq.nullity, spare);
    const reducedGradient = spare.slice(0, tq.nullity);
    return summarize(model, point, tolerance, {
      algorithm,
      range: tq.range,
      R: reduced.R,
      order: reduced.size,
      artificials: tq.nullity - freedom,
      reducedGradientNorm: Math.hypot(...reducedGradient.subarray(0, freedom)),
      curvature: reduced.singular && model.curved > 0 ? reduced.curvature : undefined,
      multipliers() {
        working.multipliers(gradient, spare);
        return {
          multipliers: spare.map((lambda, k) =>
            point.state[k] === State.Inactive ? 0 : (sign * lambda) / model.scaleOf(k),
          ),
          artificialMultipliers: reducedGradient.slice(freedom).map((lambda) => sign * lambda),
        };
      },
    });
  }
}
