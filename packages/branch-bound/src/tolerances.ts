// The tolerances that several parts of the search must agree on. Each errs towards searching more.

/** A row's activity is uncertain by this fraction of the summed sizes of its terms. */
export const ROUNDING = 1e-13;

/** Objectives that agree to this fraction are equal. */
export const SAME_OBJECTIVE = 1e-9;

/** A derived bound of this size or more is not worth having. */
export const HUGE_BOUND = 1e9;
