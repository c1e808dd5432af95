import type { Int } from "../kernel-types.js";

/** The lowest bit that is set in a nonzero word. */
function lowestBit(bits: Int): Int {
  return 31 - Math.clz32(bits & (~bits + 1));
}

export { lowestBit };
