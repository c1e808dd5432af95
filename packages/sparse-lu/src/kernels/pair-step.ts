// The inner loop of a sweep over two interleaved vectors. assembly/pair-step.ts is the same in SIMD.
import type { Doubles, Int, Ints, Real } from "@qp/core/internal";

/** Subtracts multiples of the entries from position p up to `last`: one from each vector. */
// prettier-ignore
function subtractFromPair(
  index: Ints, value: Doubles, p: Int, last: Int, first: Real, second: Real, y: Doubles,
): void {
  for (; p < last; p++) {
    const i = 2 * index[p];
    y[i] -= value[p] * first;
    y[i + 1] -= value[p] * second;
  }
}

export { subtractFromPair };
