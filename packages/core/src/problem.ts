// A problem as its author writes it:
//   minimize or maximize  offset + c'x + ½ x'Hx
//   subject to            rowLower ≤ Ax ≤ rowUpper,  lower ≤ x ≤ upper,  some xⱼ integer.

/** A plain or typed array of numbers. */
export type Vector = ArrayLike<number>;

/** A matrix as an array of rows, as row-major data, or sparse by columns. */
export type Matrix =
  | readonly Vector[]
  | { rows: number; cols: number; data: Vector }
  | { rows: number; cols: number; colStart: Vector; rowIndex: Vector; values: Vector };

/** What a Hessian operator is told about the product it is asked for. */
export interface HessianCall {
  /** 1 on the first call of a solve. */
  count: number;
  /** j when x is the j-th unit vector, else -1. */
  unit: number;
  /** Ends the solve with the status `stopped`. */
  stop(): void;
}

/** A symmetric H on the first `size` variables, known only by its products. */
export interface HessianOperator {
  size: number;
  /** Sets out = Hx. Both have length `size`, and `out` arrives zeroed. */
  multiply(x: Float64Array, out: Float64Array, call: HessianCall): void;
}

/** The names used in messages, reports and files. */
export interface Names {
  columns?: string[];
  rows?: string[];
  problem?: string;
  objective?: string;
  rhs?: string;
  ranges?: string;
  bounds?: string;
}

/** Which way the objective is to go. */
export type Sense = "minimize" | "maximize";

/** At most one of these variables is nonzero (type 1), or at most two that are neighbours (type 2). */
export interface SpecialOrderedSet {
  type: 1 | 2;
  columns: readonly number[];
  /** Distinct numbers that put the columns in order. Default: the order given. */
  weights?: Vector;
}

/** The row need hold only when the binary variable `column` has this value. */
export interface Indicator {
  row: number;
  column: number;
  value: 0 | 1;
}

/** Adds ½ y'Qy to the activity of a row, where y is x at these columns. */
export interface QuadraticRow {
  row: number;
  columns: readonly number[];
  /** Symmetric, whole or as one triangle. A factor F means Q = F'F. */
  Q: Matrix | { factor: Matrix };
}

/** With y for x at these columns: y₀ ≥ ‖y₁…‖, or if rotated 2y₀y₁ ≥ ‖y₂…‖² with y₀, y₁ ≥ 0. */
export interface Cone {
  type: "quadratic" | "rotated";
  columns: readonly number[];
}

/** Optimize offset + c'x + ½ x'Hx subject to rowLower ≤ Ax ≤ rowUpper and lower ≤ x ≤ upper. */
export interface Problem {
  /** Default: minimize. */
  sense?: Sense;
  c?: Vector;
  offset?: number;
  /** Symmetric, whole or as one triangle; a leading block is enough. A factor F means H = F'F. */
  H?: Matrix | { factor: Matrix } | HessianOperator;
  A?: Matrix;
  /** Absent: no bound. */
  rowLower?: Vector;
  rowUpper?: Vector;
  /** Absent: no bound, so variables are free by default. */
  lower?: Vector;
  upper?: Vector;
  /** The variables that must be integers, counted from 0. */
  integer?: readonly number[];
  /** Each of these variables is 0 or within its bounds. It is semi-integer if it is also an integer. */
  semicontinuous?: readonly number[];
  sos?: readonly SpecialOrderedSet[];
  /** At most one for each row. */
  indicators?: readonly Indicator[];
  /** At most one for each row. */
  quadraticRows?: readonly QuadraticRow[];
  /** A variable may be in several cones. */
  cones?: readonly Cone[];
  names?: Names;
}

/** What may change between the solves of one solver object. */
export type ProblemUpdate = Pick<Problem, "c" | "lower" | "upper" | "rowLower" | "rowUpper">;
