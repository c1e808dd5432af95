import type { Vector } from "./problem.js";

/** Where a variable or row stands against its bounds. One set for all solvers. */
export const State = {
  /** Not held at a bound; "basic" to the sparse solver. */
  Inactive: 0,
  AtLower: 1,
  AtUpper: 2,
  /** Held at bounds that are equal. */
  Equality: 3,
  /** Free to move, beyond the basic variables of the sparse solver. */
  Superbasic: 4,
  /** Fixed for the moment between its bounds. */
  Held: 5,
  BelowLower: 6,
  AboveUpper: 7,
} as const;
export type State = (typeof State)[keyof typeof State];

/** How a solve ended. `optimal` is global, and checked on the caller's own data. */
export type Status =
  | "optimal"
  | "local-optimum"
  | "dead-point"
  | "infeasible"
  | "unbounded"
  | "iteration-limit"
  | "time-limit"
  | "node-limit"
  | "depth-limit"
  | "superbasics-limit"
  | "cutoff"
  | "stopped"
  | "indefinite"
  | "numerical-error";

/** The solvers of continuous problems. */
export type Method = "dense" | "sparse" | "interior";

/** Evidence that there is no optimum, which `verify` checks. */
export type Certificate =
  /**
   * Multipliers y of the rows, > 0 on lower bounds and < 0 on upper ones whatever the sense, that
   * add up to an inequality y'Ax ≥ β which no x within its bounds satisfies. Cones and quadratic rows
   * add to it through multipliers of their own, which are read as `coneDual` and `quadraticDual` are.
   */
  | {
      type: "farkas";
      rowMultiplier: Float64Array;
      coneMultiplier?: Float64Array[];
      quadraticMultiplier?: Float64Array[];
    }
  /** A direction from the feasible `x` along which the objective improves without end. */
  | { type: "ray"; direction: Float64Array };

/** Where to start. With states it is a warm start; any `Result` is one. */
export interface Start {
  x?: Vector;
  columnState?: Vector;
  rowState?: Vector;
}

/** The outcome of a solve, as plain data. */
export interface Result {
  status: Status;
  /** One sentence: what happened, and what to try. */
  message: string;
  /** Whether x satisfies all constraints, integrality included. */
  feasible: boolean;
  /** At x when it is feasible, else NaN. */
  objective: number;
  /** The sum of the violations at x. */
  infeasibility: number;
  /** How many bounds, rows and cones x violates beyond the tolerance. */
  violations: number;
  /** The best feasible point, else the last iterate. */
  x: Float64Array;
  /** Ax, and ½ y'Qy in a quadratic row. */
  rowActivity: Float64Array;
  /** At an optimum c + Hx = A'·rowDual + columnDual, for either sense. */
  columnDual: Float64Array;
  /** When minimizing, a dual is ≥ 0 at a lower bound and ≤ 0 at an upper one. */
  rowDual: Float64Array;
  /** For each cone, its share of its members' `columnDual`. When minimizing, that lies in the cone. */
  coneDual?: Float64Array[];
  /**
   * For each quadratic row, a vector w that adds Qw to A'·rowDual, or F'w for a factor. It is the
   * row's dual times y, or times Fy, except at the tip of a cone, where the row has no gradient.
   */
  quadraticDual?: Float64Array[];
  /** Values of `State`. */
  columnState: Int8Array;
  rowState: Int8Array;
  /** The optimum is proven to be the only one. */
  unique: boolean;
  iterations: number;
  seconds: number;
  /** The solver that ran; in an integer search, on the subproblems. */
  method: Method;
  warnings: string[];
  certificate?: Certificate;
  /** Calls made to a Hessian operator. */
  hessianProducts?: number;
  /** From the sparse solver: the dimension of the reduced Hessian. */
  superbasics?: number;
  /** From an integer search: the subproblems solved. */
  nodes?: number;
  /** From an integer search: no solution is better than this. */
  bound?: number;
  /** From an integer search: |objective − bound| / |objective|. */
  gap?: number;
}
