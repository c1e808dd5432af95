// Counts the iterations of a solve, ends it at a limit, and tells a listener what each one did.
// The caller's functions are called only from here. They may run other solves, so the workspace is
// claimed again after each.
import {
  State,
  type DenseIterate,
  type DenseIterationEvent,
  type Settings,
  type SolverEvent,
  type Status,
  type WorkingSetChange,
} from "@qp/core";
import { Budget } from "@qp/core/internal";
import type { Workspace } from "@qp/dense-la/internal";

/** What a method can say of its present iterate. */
export type IterateSummary = Omit<
  DenseIterationEvent,
  "type" | "iteration" | "released" | "added" | "step"
>;

export interface Observable {
  summarize(): IterateSummary;
}

type Changes = Pick<
  DenseIterationEvent,
  "released" | "added" | "nonoptimal" | "releasedMultiplier"
>;

const KINDS: Record<number, WorkingSetChange["kind"]> = {
  [State.AtLower]: "lower",
  [State.AtUpper]: "upper",
  [State.Equality]: "equality",
  [State.Held]: "temporary",
  [State.Inactive]: "artificial",
};

/** A badly scaled problem could otherwise draw a warning at every iteration. */
const MOST_WARNINGS = 10;

/** Checkpoints look at the budget after this many operations, which take a few milliseconds. */
const WORK_PER_POLL = 4e6;

/** Thrown by a checkpoint. x and the states are left usable, but the factors are not. */
export class Interrupted extends Error {
  constructor(readonly status: Status) {
    super(status);
  }

  /** For a `catch`: any other error is thrown again. */
  static statusOf(error: unknown): Status {
    if (error instanceof Interrupted) return error.status;
    throw error;
  }
}

/** Called about every n² operations within work that takes n³. */
export type Checkpoint = () => void;

export class Progress {
  iterations = 0;
  releases = 0;
  warnings: string[] = [];
  /** The operations that checkpoints have counted since the budget was last looked at. */
  private work = 0;
  private budget = new Budget({});
  private listener: Settings["onEvent"];
  private changes: Changes | undefined;

  constructor(
    private readonly space: Workspace,
    private readonly n: number,
  ) {
    this.listener = this.changes = undefined;
  }

  begin(budget: Budget, listener: Settings["onEvent"], warnings: string[]): void {
    this.iterations = this.releases = this.work = 0;
    this.budget = budget;
    this.listener = listener;
    this.warnings = warnings;
    this.changes = undefined;
  }

  get seconds(): number {
    return this.budget.seconds;
  }

  get listening(): boolean {
    return this.listener !== undefined;
  }

  /** Why a phase that has made `done` iterations may not make another. */
  interruption(done: number, limit: number): Status | undefined {
    if (done >= limit) return "iteration-limit";
    this.work = 0;
    const status = this.budget.interruption();
    this.space.claim();
    return status;
  }

  readonly checkpoint: Checkpoint = () => {
    this.work += this.n * this.n;
    const status = this.work < WORK_PER_POLL ? undefined : this.interruption(0, Infinity);
    if (status) throw new Interrupted(status);
  };

  warn(warning: string): void {
    const { warnings } = this;
    if (warnings.length < MOST_WARNINGS && !warnings.includes(warning)) warnings.push(warning);
  }

  emit(event: SolverEvent): void {
    const { listener } = this;
    listener?.(event);
    this.space.claim();
  }

  /** Notes a release for the next event. An artificial constraint has the state `Inactive`. */
  released(index: number, state: number, releasedMultiplier?: number, nonoptimal?: number): void {
    this.releases++;
    if (!this.listener) return;
    this.changes = {
      ...this.changes,
      released: { index, kind: KINDS[state] },
      releasedMultiplier,
      nonoptimal,
    };
  }

  added(index: number, state: number): void {
    if (this.listener) this.changes = { ...this.changes, added: { index, kind: KINDS[state] } };
  }

  /** Counts an iteration that took the given step. */
  iterated(method: Observable, step: number): void {
    this.iterations++;
    this.report(method, step);
  }

  /** Tells of the starting point, unless another method has already begun. */
  started(method: Observable): void {
    if (this.iterations === 0) this.report(method, 0);
  }

  private report(method: Observable, step: number): void {
    if (!this.listener) return;
    const { iterations: iteration, changes } = this;
    this.changes = undefined;
    const summary = method.summarize();
    const iterate = (): DenseIterate => {
      this.space.claim();
      return summary.iterate();
    };
    this.emit({ type: "dense-iteration", iteration, step, ...changes, ...summary, iterate });
  }
}
