// One search, split between several workers. Each repeats the same opening (presolve, the root, the
// first nodes), which depends on no clock, so that they hold the same model and only subtrees travel.
// Objectives and bounds here are those of a minimization: the caller's, negated when it maximizes.
import { QpError, type IntegerSettings, type Problem, type Result, type Status } from "@qp/core";
import { Job } from "./job.js";
import type { Model } from "./model.js";
import { optimize } from "./optimize.js";
import { Run } from "./run.js";
import { Search } from "./tree/search.js";
import type { Subtree } from "./tree/subtree.js";

/** What a spell of searching did, and what it left. Plain data. */
export interface Leftover {
  /** All that is still open. The search keeps none of it. */
  subtrees: Subtree[];
  /** The least bound of the nodes that were dropped within the gap or given up; +∞ if none. */
  bound: number;
  /** Why a node that still matters was given up, or why the spell was cut short. */
  obstacle?: Status;
  /** A better solution, in the caller's variables, if one was found. */
  solution?: { x: Float64Array; objective: number };
  nodes: number;
  iterations: number;
}

/** The sum of all the spells. */
export interface SharedOutcome {
  /** `optimal` when nothing is left to search, whether or not there is a solution. */
  status: Status;
  /** The least bound of any leftover and of any subtree that is still open. */
  bound: number;
  x?: Float64Array;
  nodes: number;
  iterations: number;
}

/** A search whose subtrees can be handed to other objects made from the same problem and settings. */
export class SharedSearch {
  private readonly job: Job;
  private begun: Run | Result | undefined;
  private search: Search | undefined;

  /** Throws `QpError` if the problem or the settings are malformed. */
  constructor(problem: Problem, settings: IntegerSettings = {}) {
    this.job = new Job(problem, settings);
  }

  /**
   * Searches about this many nodes, and returns the result if that ends it. Only objects whose
   * fingerprints agree may exchange subtrees.
   */
  open(nodes: number): Result | (Leftover & { fingerprint: string }) {
    if (this.begun) throw new QpError("unsupported", "A SharedSearch can be opened only once.");
    const run = (this.begun = this.job.begin());
    if (!(run instanceof Run)) return run;
    run.pauseAt = nodes;
    const ending = optimize(run.model, run);
    if (!(ending.paused && run.frontier instanceof Search)) return this.job.end(run, ending);
    const search = (this.search = run.frontier);
    return { ...leftover(search, run, [0, 0, 0]), fingerprint: fingerprint(search.model) };
  }

  /** Searches subtrees for this many nodes. `cutoff` is the objective of the best solution anywhere. */
  explore(subtrees: readonly Subtree[], limits: { cutoff: number; nodes: number }): Leftover {
    const { search, begun: run } = this;
    if (!(search && run instanceof Run)) {
      throw new QpError(
        "unsupported",
        "explore needs a SharedSearch that open has left unfinished.",
      );
    }
    const { incumbent } = run;
    const before = [run.nodes, run.allIterations, incumbent.solutions];
    incumbent.objective = Math.min(incumbent.objective, limits.cutoff);
    run.pauseAt = run.nodes + limits.nodes;
    search.adopt(subtrees);
    search.explore();
    return leftover(search, run, before);
  }

  /** Checks and completes the outcome. The object need not have been opened. */
  finish({ status, bound, x, nodes, iterations }: SharedOutcome): Result {
    const run = (this.begun ??= this.job.begin());
    if (!(run instanceof Run)) return run;
    run.incumbent.replace(x);
    const lost = x !== undefined && run.incumbent.x === undefined;
    run.nodes = nodes;
    run.iterations = iterations - run.incumbent.iterations;
    return this.job.end(run, { status: lost ? "numerical-error" : status, bound });
  }
}

function leftover(search: Search, run: Run, [nodes, iterations, solutions]: number[]): Leftover {
  const { x, objective } = run.incumbent;
  const { subtrees, bound, obstacle } = search.release();
  return {
    subtrees,
    bound,
    obstacle: run.halt ?? obstacle,
    solution: x && run.incumbent.solutions > solutions ? { x: x.slice(), objective } : undefined,
    nodes: run.nodes - nodes,
    iterations: run.allIterations - iterations,
  };
}

function fingerprint({ problem, columns }: Model): string {
  const { n, m, c, lower, upper, rowLower, rowUpper, A } = problem;
  let hash = 0;
  for (const { buffer, byteOffset, byteLength } of [
    columns,
    c,
    lower,
    upper,
    rowLower,
    rowUpper,
    A.values,
  ]) {
    for (const word of new Int32Array(buffer, byteOffset, byteLength / 4)) {
      hash = Math.imul((hash << 5) | (hash >>> 27), 0x9e3779b1) ^ word;
    }
  }
  return `${n}×${m}:${(hash >>> 0).toString(16)}`;
}
