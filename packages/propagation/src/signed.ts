// Signed variables, which make every bound a lower bound. Signed variable 2j is xⱼ and 2j + 1 is −xⱼ,
// so the upper bound xⱼ ≤ u is the lower bound −xⱼ ≥ −u.

/** Stands for no variable, position or row. */
export const NONE = -1;

/** The signed variable xⱼ, whose bound is the lower bound of xⱼ. */
export const plus = (j: number): number => 2 * j;

/** The signed variable −xⱼ, whose bound is the upper bound of xⱼ, negated. */
export const minus = (j: number): number => 2 * j + 1;

/** The signed variable s for which a·xⱼ = |a|·s. */
export const signedBy = (j: number, a: number): number => (a > 0 ? 2 * j : 2 * j + 1);

/** The signed variable of the opposite sign. */
export const negated = (s: number): number => s ^ 1;

/** The variable behind a signed variable. */
export const columnOf = (s: number): number => s >> 1;

/** The value of signed variable s at the point x. */
export const valueAt = (x: ArrayLike<number>, s: number): number =>
  s & 1 ? 0 - x[s >> 1] : x[s >> 1];

/** Bounds s ≥ v, as the flat list s₀, v₀, s₁, v₁, … */
export type BoundList = number[];
