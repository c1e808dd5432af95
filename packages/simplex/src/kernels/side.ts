/** Where a variable stands. On a bound, the value is the direction in which it may leave. */
export enum Side {
  Upper = -1,
  Fixed = 0,
  Lower = 1,
  /** Nonbasic, but on no bound. */
  Held = 2,
  Superbasic = 3,
  Basic = 4,
}
