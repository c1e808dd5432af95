// An independent set of constraints held at equality, with its factors.
// A working bound fixes its variable. W, the working rows on the free variables, has W(Z Y) = (0 T).
import { State } from "@qp/core";
import {
  type Block,
  type DenseVector,
  type ThinQR,
  WorkspaceTQ,
  type Workspace,
} from "@qp/dense-la/internal";
import type { Model } from "../model/model.js";
import type { Point } from "../model/point.js";
import type { Checkpoint } from "../progress.js";
import { ReducedHessian } from "./reduced-hessian.js";

/** A move to the working rows is refined when it is this large beside x. */
const REFINE_ABOVE = 1e-10;

export class WorkingSet {
  readonly tq: WorkspaceTQ;
  readonly reduced: ReducedHessian;
  /** The constraint in each row of W. */
  readonly rows: Int32Array;
  /** Changes since the factors were last made afresh. */
  updates = 0;

  private readonly normal: DenseVector;
  private readonly reducedNormal: DenseVector;
  private readonly byRow: DenseVector;

  static size(n: number): number {
    return WorkspaceTQ.size(n) + ReducedHessian.size(n) + 4 * (n + 1);
  }

  constructor(
    space: Workspace,
    private readonly model: Model,
    private readonly point: Point,
    range: ThinQR,
    R: Block,
    private readonly checkpoint: Checkpoint,
  ) {
    const { n } = model;
    this.tq = new WorkspaceTQ(space, range, n);
    this.reduced = new ReducedHessian(space, model, this.tq, R, checkpoint);
    this.rows = space.integers(n);
    this.normal = space.vector(n);
    this.reducedNormal = space.vector(n);
    this.byRow = space.vector(n);
  }

  get rowCount(): number {
    return this.tq.range.size;
  }

  /** Starts again from the bounds that the states hold, with no rows. */
  restart(): void {
    const { state } = this.point;
    this.model.storeColumns();
    state.fill(State.Inactive, this.model.n);
    this.tq.reset((j) => state[j] === State.Inactive);
    this.reduced.clear();
    this.updates = 0;
  }

  /**
   * Adds constraint k, unless its pivot ‖Z'aₖ‖ / ‖aₖ‖, the sine of its angle to the span of the
   * others, is at most `leastPivot`. Returns that pivot, or 0 if k was not added.
   */
  add(k: number, state: State, leastPivot: number): number {
    const { model, tq, normal, reducedNormal: w } = this;
    this.checkpoint();
    if (k < model.n) tq.reduceUnit(k, w);
    else {
      model.normal(k, normal);
      tq.reduce(normal, tq.nullity, w);
    }
    const pivot = Math.sqrt(model.kernels.dot(tq.nullity, w.address, w.address)) / model.norm[k];
    if (!(pivot > leastPivot)) return 0;
    if (k < model.n) tq.fix(k, w);
    else {
      this.rows[this.rowCount] = k;
      tq.addRow(normal, w);
    }
    this.point.state[k] = state;
    this.reduced.followSweep();
    this.updates++;
    return pivot;
  }

  /** Removes constraint k. The direction that this frees is the last column of Zₐ. */
  remove(k: number): void {
    const { tq, rows, rowCount } = this;
    this.checkpoint();
    if (k < this.model.n) tq.release(k, this.columnOfRows(k, 1));
    else {
      let t = 0;
      while (rows[t] !== k) t++;
      tq.removeRow(t);
      for (; t + 1 < rowCount; t++) rows[t] = rows[t + 1];
    }
    this.point.state[k] = State.Inactive;
    this.updates++;
  }

  /** λ with v = Σ λₖaₖ, in which the free variables take up what the working set cannot. */
  multipliers(v: DenseVector, lambda: DenseVector): void {
    const { model, rows, byRow, rowCount } = this;
    const { kernels, n, m, A } = model;
    this.tq.solveTransposed(v, byRow);
    kernels.scale(n, 1, v.address, lambda.address);
    kernels.clear(m, lambda.address + 8 * n);
    for (let t = 0; t < rowCount; t++) lambda[rows[t]] = byRow[t];
    if (rowCount > 0)
      kernels.addRows(m, n, -1, A.address, A.stride, lambda.address + 8 * n, lambda.address);
  }

  /** The shortest p with aₖ'p = rate that keeps the other working constraints as they are. */
  edge(k: number, rate: number, p: DenseVector): void {
    const { rows, byRow } = this;
    if (k >= this.model.n) {
      for (let t = 0; t < this.rowCount; t++) byRow[t] = rows[t] === k ? rate : 0;
      return this.tq.solve(byRow, p);
    }
    this.tq.solve(this.columnOfRows(k, -rate), p);
    p[k] = rate;
  }

  /** Puts the fixed variables exactly on their bounds, and returns how many moved. */
  placeVariables(): number {
    const { point } = this;
    const { state, value } = point;
    let moved = 0;
    for (let j = 0; j < this.model.n; j++) {
      if (state[j] === State.Inactive) continue;
      const target = point.target(j);
      if (value[j] !== target) moved++;
      value[j] = target;
    }
    return moved;
  }

  /** Moves the free variables as little as will put the working rows on their bounds. */
  placeRows(): void {
    const { model, point, rows, byRow, rowCount, normal: p } = this;
    const { kernels, n, A } = model;
    const x = point.value.address;
    for (let pass = 0; pass < 3 && rowCount > 0; pass++) {
      for (let t = 0; t < rowCount; t++)
        byRow[t] = point.target(rows[t]) - kernels.dot(n, A.at(rows[t] - n), x);
      this.tq.solve(byRow, p);
      kernels.axpy(n, 1, p.address, x);
      if (model.dot(p, p) <= REFINE_ABOVE ** 2 * model.dot(point.value, point.value)) return;
    }
  }

  /** Moves x onto the working set, and recomputes Ax and the gradient. */
  place(): void {
    this.placeVariables();
    this.placeRows();
    this.point.refresh();
  }

  private columnOfRows(j: number, scale: number): DenseVector {
    const { rows, byRow } = this;
    const { A, n } = this.model;
    for (let t = 0; t < this.rowCount; t++) byRow[t] = scale * A.data[(rows[t] - n) * A.stride + j];
    return byRow;
  }
}
