// Shorthands for memory and for pairs of doubles. Addresses are in bytes.

export function pair(p: usize): v128 {
  return v128.load(p, 0, 8);
}

export function setPair(p: usize, value: v128): void {
  v128.store(p, value, 0, 8);
}

export function single(p: usize): f64 {
  return load<f64>(p);
}

/** sum + a·b in each lane. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function sumLanes(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

/** (a₀ + a₁, b₀ + b₁). */
export function sumEach(a: v128, b: v128): v128 {
  return f64x2.add(f64x2.shuffle(a, b, 0, 2), f64x2.shuffle(a, b, 1, 3));
}

/** The bytes in `count` doubles. A negative count wraps, so that adding it steps backwards. */
export function bytes(count: i32): usize {
  return <usize>(count << 3);
}
