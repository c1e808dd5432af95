// src/kernels/tile.ts in SIMD, with the whole tile in eight registers.

// prettier-ignore
function multiplyTile(depth: Int, L: Doubles, a: Int, stride: Int, packed: Doubles, b: Int, tile: Doubles): void {
  let upper0 = f64x2.splat(0), upper1 = upper0, upper2 = upper0, upper3 = upper0;
  let lower0 = upper0, lower1 = upper0, lower2 = upper0, lower3 = upper0;
  let from = changetype<usize>(L) + (a << 3);
  let weights = changetype<usize>(packed) + (b << 3);
  const end = weights + (depth << 5);
  do {
    const upper = v128.load(from, 0, 8), lower = v128.load(from, 16, 8);
    let w = v128.load64_splat(weights);
    upper0 = addProduct(upper0, w, upper); lower0 = addProduct(lower0, w, lower);
    w = v128.load64_splat(weights, 8);
    upper1 = addProduct(upper1, w, upper); lower1 = addProduct(lower1, w, lower);
    w = v128.load64_splat(weights, 16);
    upper2 = addProduct(upper2, w, upper); lower2 = addProduct(lower2, w, lower);
    w = v128.load64_splat(weights, 24);
    upper3 = addProduct(upper3, w, upper); lower3 = addProduct(lower3, w, lower);
    from += stride << 3;
    weights += 32;
  } while (weights < end);
  const to = changetype<usize>(tile);
  v128.store(to, upper0); v128.store(to, lower0, 16);
  v128.store(to, upper1, 32); v128.store(to, lower1, 48);
  v128.store(to, upper2, 64); v128.store(to, lower2, 80);
  v128.store(to, upper3, 96); v128.store(to, lower3, 112);
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export { multiplyTile };
