// src/kernels/pair-step.ts in SIMD.

// prettier-ignore
function subtractFromPair(
  index: Ints, value: Doubles, p: Int, last: Int, first: Real, second: Real, y: Doubles,
): void {
  const both = f64x2(first, second);
  for (; p < last; p++) {
    const pair = changetype<usize>(y) + (index[p] << 4);
    const entry = v128.load64_splat(changetype<usize>(value) + (p << 3));
    v128.store(pair, f64x2.sub(v128.load(pair, 0, 8), f64x2.mul(entry, both)), 0, 8);
  }
}

export { subtractFromPair };
