import type { Int } from "@qp/core/internal";

/** The lowest bit that is set in a nonzero word. */
function lowestBit(bits: Int): Int {
  return 31 - Math.clz32(bits & (~bits + 1));
}

export { lowestBit };
