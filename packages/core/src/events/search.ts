/** Where the integer search stands. */
export interface SearchProgress {
  /** Nodes solved, and nodes waiting. */
  nodes: number;
  open: number;
  depth: number;
  /** The best solution's objective; NaN before the first. */
  objective: number;
  bound: number;
  gap: number;
  iterations: number;
  seconds: number;
}

/** Sent at intervals. */
export interface SearchProgressEvent extends SearchProgress {
  type: "search-progress";
}

/** Sent at each better solution. */
export interface SearchSolutionEvent extends SearchProgress {
  type: "search-solution";
  /** In the caller's own variables, even after presolve. */
  x: Float64Array;
  /** What found it: a node's relaxation, a heuristic by name, or the caller. */
  source: string;
}
