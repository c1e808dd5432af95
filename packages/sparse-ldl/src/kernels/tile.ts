// The innermost product of the factorization. assembly/tile.ts does the same arithmetic in SIMD.
import type { Doubles, Int } from "@qp/core/internal";

/** tile[i + 4j] ← Σₖ L[a + i + k·stride] · packed[b + j + 4k], for i, j < 4 and 0 ≤ k < depth. */
// prettier-ignore
function multiplyTile(depth: Int, L: Doubles, a: Int, stride: Int, packed: Doubles, b: Int, tile: Doubles): void {
  for (let j = 0; j < 4; j++) {
    let sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
    for (let k = 0, p = a; k < depth; k++, p += stride) {
      const weight = packed[b + j + 4 * k];
      sum0 += weight * L[p];
      sum1 += weight * L[p + 1];
      sum2 += weight * L[p + 2];
      sum3 += weight * L[p + 3];
    }
    tile[4 * j] = sum0;
    tile[4 * j + 1] = sum1;
    tile[4 * j + 2] = sum2;
    tile[4 * j + 3] = sum3;
  }
}

export { multiplyTile };
