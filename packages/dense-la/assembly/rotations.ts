// Plane rotations and sweeps of them. A sweep is a list of pairs (c, s).
import { addProduct, bytes, pair, setPair, single } from "./lanes";

/** A sum of squares below this is too near to underflow to give an accurate rotation. */
const NEGLIGIBLE_SQUARE: f64 = 1e-280;

export function rotate(n: i32, x: usize, y: usize, c: f64, s: f64): void {
  const end = bytes(n);
  const vc = f64x2.splat(c);
  const vs = f64x2.splat(s);
  let p: usize = 0;
  for (; p + 16 <= end; p += 16) {
    const u = pair(x + p);
    const v = pair(y + p);
    setPair(x + p, addProduct(f64x2.mul(vc, u), vs, v));
    setPair(y + p, f64x2.sub(f64x2.mul(vc, v), f64x2.mul(vs, u)));
  }
  if (p < end) {
    const u = single(x + p);
    const v = single(y + p);
    store<f64>(x + p, c * u + s * v);
    store<f64>(y + p, c * v - s * u);
  }
}

export function planSweep(n: i32, w: usize, sweep: usize): f64 {
  let carried = single(w);
  let squares = carried * carried;
  for (let k = 1; k < n; k++, sweep += 16) {
    const next = single(w + bytes(k));
    if (squares < NEGLIGIBLE_SQUARE) {
      setPair(sweep, f64x2(1, 0));
      carried = next;
      squares = next * next;
    } else {
      squares += next * next;
      const length = sqrt(squares);
      setPair(sweep, f64x2.div(f64x2(next, -carried), f64x2.splat(length)));
      carried = length;
    }
  }
  return carried;
}

/** Two rotations of a sweep in one pass over the rows x, y and z. */
function rotateTwice(n: i32, x: usize, y: usize, z: usize, sweep: usize): void {
  const c1 = v128.load64_splat(sweep);
  const s1 = v128.load64_splat(sweep, 8);
  const c2 = v128.load64_splat(sweep, 16);
  const s2 = v128.load64_splat(sweep, 24);
  const end = bytes(n);
  let p: usize = 0;
  for (; p + 16 <= end; p += 16) {
    const u = pair(x + p);
    const v = pair(y + p);
    const w = pair(z + p);
    const carried = f64x2.sub(f64x2.mul(c1, v), f64x2.mul(s1, u));
    setPair(x + p, addProduct(f64x2.mul(c1, u), s1, v));
    setPair(y + p, addProduct(f64x2.mul(c2, carried), s2, w));
    setPair(z + p, f64x2.sub(f64x2.mul(c2, w), f64x2.mul(s2, carried)));
  }
  if (p < end) {
    rotate(1, x + p, y + p, single(sweep), single(sweep + 8));
    rotate(1, y + p, z + p, single(sweep + 16), single(sweep + 24));
  }
}

export function sweepRows(rows: i32, cols: i32, A: usize, stride: i32, sweep: usize): void {
  const step = bytes(stride);
  for (let k = 1; k < rows; k++, A += step, sweep += 16) {
    if (single(sweep) === 1 && single(sweep + 8) === 0) continue;
    if (k + 1 === rows) return rotate(cols, A, A + step, single(sweep), single(sweep + 8));
    rotateTwice(cols, A, A + step, A + 2 * step, sweep);
    k++;
    A += step;
    sweep += 16;
  }
}

/** Each row is a chain of dependent steps, so four rows go along together, two to a register. */
export function sweepColumns(n: i32, R: usize, stride: i32, sweep: usize): void {
  const step = bytes(stride);
  const last = bytes(n - 1);
  for (let i = 0; i < n; i += 4) {
    // Past the end the last row is repeated, which writes the same numbers again.
    const a = R + step * i;
    const b = R + step * min(i + 1, n - 1);
    const c = R + step * min(i + 2, n - 1);
    const d = R + step * min(i + 3, n - 1);
    let p = bytes(max(i - 1, 0));
    for (let r = i; r < min(i + 4, n); r++) {
      for (let q = p; q < bytes(r); q += 8) store<f64>(R + step * r + q, 0);
    }
    let ab = f64x2(single(a + p), single(b + p));
    let cd = f64x2(single(c + p), single(d + p));
    for (; p < last; p += 8) {
      const cosine = v128.load64_splat(sweep + 2 * p);
      const sine = v128.load64_splat(sweep + 2 * p, 8);
      const nextAb = v128.load64_lane(b + p, v128.load64_zero(a + p, 8), 1, 8);
      const nextCd = v128.load64_lane(d + p, v128.load64_zero(c + p, 8), 1, 8);
      const doneAb = addProduct(f64x2.mul(cosine, ab), sine, nextAb);
      const doneCd = addProduct(f64x2.mul(cosine, cd), sine, nextCd);
      v128.store64_lane(a + p, doneAb, 0);
      v128.store64_lane(b + p, doneAb, 1);
      v128.store64_lane(c + p, doneCd, 0);
      v128.store64_lane(d + p, doneCd, 1);
      ab = f64x2.sub(f64x2.mul(cosine, nextAb), f64x2.mul(sine, ab));
      cd = f64x2.sub(f64x2.mul(cosine, nextCd), f64x2.mul(sine, cd));
    }
    v128.store64_lane(a + p, ab, 0);
    v128.store64_lane(b + p, ab, 1);
    v128.store64_lane(c + p, cd, 0);
    v128.store64_lane(d + p, cd, 1);
  }
}

export function annihilate(n: i32, x: usize, y: usize, rotation: usize): void {
  const kept = single(x);
  const removed = single(y);
  const squares = kept * kept + removed * removed;
  store<f64>(y, 0);
  if (removed === 0 || squares < NEGLIGIBLE_SQUARE) return setPair(rotation, f64x2(1, 0));
  const length = sqrt(squares);
  const cs = f64x2.div(f64x2(kept, removed), f64x2.splat(length));
  setPair(rotation, cs);
  store<f64>(x, length);
  rotate(n - 1, x + 8, y + 8, f64x2.extract_lane(cs, 0), f64x2.extract_lane(cs, 1));
}

export function retriangulate(rows: i32, cols: i32, R: usize, stride: i32, sweep: usize): void {
  const step = bytes(stride);
  for (let k = 0; k + 1 < rows; k++, R += step + 8, sweep += 16) {
    annihilate(cols - k, R, R + step, sweep);
  }
}

export function removeColumn(n: i32, R: usize, stride: i32, column: i32): void {
  const end = bytes(n - 1);
  for (let i = 0; i < n; i++, R += bytes(stride)) {
    let p = bytes(max(column, i - 1));
    for (; p + 16 <= end; p += 16) setPair(R + p, pair(R + p + 8));
    if (p < end) store<f64>(R + p, single(R + p + 8));
  }
}
