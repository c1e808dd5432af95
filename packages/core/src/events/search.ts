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

/** What one part of the search has cost and achieved. */
export interface SearchPart {
  kind:
    | "presolve"
    | "relaxation"
    | "handler"
    | "propagator"
    | "conflict-analysis"
    | "separator"
    | "heuristic"
    | "branching";
  name: string;
  calls: number;
  /** Roughly the entries that it touched, with those of the parts that it called. */
  work: number;
  /** Bounds that it tightened, conflicts that it found, cuts of its that were used, and better solutions. */
  bounds: number;
  conflicts: number;
  cuts: number;
  solutions: number;
}

/** Sent once, at the end of a search. */
export interface SearchStatisticsEvent {
  type: "search-statistics";
  parts: SearchPart[];
}
