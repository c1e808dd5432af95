// Products of vectors and matrices. src/kernels/kernels.ts states each contract.
import { addProduct, bytes, pair, setPair, single, sumEach, sumLanes } from "./lanes";

export function dot(n: i32, x: usize, y: usize): f64 {
  const end = bytes(n);
  let even = f64x2.splat(0);
  let odd = even;
  let p: usize = 0;
  for (; p + 32 <= end; p += 32) {
    even = addProduct(even, pair(x + p), pair(y + p));
    odd = addProduct(odd, pair(x + p + 16), pair(y + p + 16));
  }
  let sum = sumLanes(f64x2.add(even, odd));
  for (; p < end; p += 8) sum += single(x + p) * single(y + p);
  return sum;
}

export function axpy(n: i32, alpha: f64, x: usize, y: usize): void {
  const end = bytes(n);
  const a = f64x2.splat(alpha);
  let p: usize = 0;
  for (; p + 16 <= end; p += 16) setPair(y + p, addProduct(pair(y + p), a, pair(x + p)));
  if (p < end) store<f64>(y + p, single(y + p) + alpha * single(x + p));
}

export function scale(n: i32, alpha: f64, x: usize, y: usize): void {
  const end = bytes(n);
  const a = f64x2.splat(alpha);
  let p: usize = 0;
  for (; p + 16 <= end; p += 16) setPair(y + p, f64x2.mul(a, pair(x + p)));
  if (p < end) store<f64>(y + p, alpha * single(x + p));
}

export function clear(n: i32, x: usize): void {
  const end = x + bytes(n);
  for (; x + 16 <= end; x += 16) setPair(x, f64x2.splat(0));
  if (x < end) store<f64>(x, 0);
}

export function listOutside(n: i32, x: usize, lower: usize, upper: usize, list: usize): i32 {
  let count = 0;
  let k = 0;
  for (; k + 2 <= n; k += 2) {
    const p = bytes(k);
    const v = pair(x + p);
    const inside = i64x2.bitmask(
      v128.and(f64x2.ge(v, pair(lower + p)), f64x2.le(v, pair(upper + p))),
    );
    if (inside === 3) continue;
    if ((inside & 1) === 0) store<i32>(list + 4 * count++, k);
    if ((inside & 2) === 0) store<i32>(list + 4 * count++, k + 1);
  }
  if (k < n) {
    const v = single(x + bytes(k));
    if (!(v >= single(lower + bytes(k)) && v <= single(upper + bytes(k))))
      store<i32>(list + 4 * count++, k);
  }
  return count;
}

/** y += alpha · (four rows, `step` bytes apart) · x. */
export function addFourDots(n: i32, alpha: f64, a: usize, step: usize, x: usize, y: usize): void {
  const b = a + step;
  const c = b + step;
  const d = c + step;
  const end = bytes(n);
  let sumA = f64x2.splat(0);
  let sumB = sumA;
  let sumC = sumA;
  let sumD = sumA;
  let p: usize = 0;
  for (; p + 16 <= end; p += 16) {
    const v = pair(x + p);
    sumA = addProduct(sumA, v, pair(a + p));
    sumB = addProduct(sumB, v, pair(b + p));
    sumC = addProduct(sumC, v, pair(c + p));
    sumD = addProduct(sumD, v, pair(d + p));
  }
  if (p < end) {
    const v = v128.load64_zero(x + p);
    sumA = addProduct(sumA, v, v128.load64_zero(a + p));
    sumB = addProduct(sumB, v, v128.load64_zero(b + p));
    sumC = addProduct(sumC, v, v128.load64_zero(c + p));
    sumD = addProduct(sumD, v, v128.load64_zero(d + p));
  }
  const factor = f64x2.splat(alpha);
  setPair(y, addProduct(pair(y), factor, sumEach(sumA, sumB)));
  setPair(y + 16, addProduct(pair(y + 16), factor, sumEach(sumC, sumD)));
}

export function multiply(rows: i32, cols: i32, A: usize, stride: i32, x: usize, y: usize): void {
  const step = bytes(stride);
  clear(rows, y);
  let i = 0;
  for (; i + 4 <= rows; i += 4, A += 4 * step) addFourDots(cols, 1, A, step, x, y + bytes(i));
  for (; i < rows; i++, A += step) store<f64>(y + bytes(i), dot(cols, A, x));
}

/** y += wa·a + wb·b + wc·c + wd·d. */
// prettier-ignore
export function addFourRows(
  n: i32, wa: f64, a: usize, wb: f64, b: usize, wc: f64, c: usize, wd: f64, d: usize, y: usize,
): void {
  const end = bytes(n);
  const va = f64x2.splat(wa);
  const vb = f64x2.splat(wb);
  const vc = f64x2.splat(wc);
  const vd = f64x2.splat(wd);
  let p: usize = 0;
  for (; p + 16 <= end; p += 16) {
    const first = addProduct(addProduct(pair(y + p), va, pair(a + p)), vb, pair(b + p));
    const second = addProduct(f64x2.mul(vc, pair(c + p)), vd, pair(d + p));
    setPair(y + p, f64x2.add(first, second));
  }
  if (p < end) {
    const first = single(y + p) + wa * single(a + p) + wb * single(b + p);
    store<f64>(y + p, first + (wc * single(c + p) + wd * single(d + p)));
  }
}

/** Rows with a nonzero weight wait in a queue, so that y is read and written once for every four. */
// prettier-ignore
export function addRows(
  rows: i32, cols: i32, alpha: f64, A: usize, stride: i32, x: usize, y: usize,
): void {
  let a: usize = 0, b: usize = 0, c: usize = 0;
  let wa: f64 = 0, wb: f64 = 0, wc: f64 = 0;
  let waiting = 0;
  for (let i = 0; i < rows; i++, A += bytes(stride)) {
    const weight = alpha * single(x + bytes(i));
    if (weight === 0) continue;
    if (waiting === 3) {
      addFourRows(cols, wc, c, wb, b, wa, a, weight, A, y);
      waiting = 0;
    } else {
      c = b; wc = wb;
      b = a; wb = wa;
      a = A; wa = weight;
      waiting++;
    }
  }
  if (waiting > 2) axpy(cols, wc, c, y);
  if (waiting > 1) axpy(cols, wb, b, y);
  if (waiting > 0) axpy(cols, wa, a, y);
}

export function rowNorms(rows: i32, cols: i32, A: usize, stride: i32, y: usize): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < rows; i++, A += bytes(stride)) {
    const norm = sqrt(dot(cols, A, A));
    store<f64>(y + bytes(i), norm);
    sum += norm;
  }
  return sum;
}

export function isSymmetric(n: i32, A: usize, stride: i32): bool {
  const step = bytes(stride);
  for (let i = 1; i < n; i++) {
    const row = A + step * i;
    let differs = i64x2.splat(0);
    let mirror = A + bytes(i);
    // When i is odd the last pair takes in the diagonal, which equals itself.
    for (let p = row; p < row + bytes(i); p += 16, mirror += 2 * step) {
      const column = v128.load64_lane(mirror + step, v128.load64_zero(mirror), 1);
      differs = v128.or(differs, f64x2.ne(pair(p), column));
    }
    if (v128.any_true(differs)) return false;
  }
  return true;
}
