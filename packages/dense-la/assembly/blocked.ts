// The update C −= B'DA in tiles of 4 × 4 that stay in registers, and the factorization built on it.
import { addProduct, bytes, pair, setPair, single } from "./lanes";
import { axpy, scale } from "./products";

/** The rows of A and B in one pass, and the columns of A: together they fit the cache. */
const DEPTH = 64;
const WIDTH = 256;
/** The rows of a factorization that share one update by all the rows above them. */
const PANEL = 32;
/** Four columns of DB, each number in both lanes, in the memory that every arena reserves. */
const PACKED: usize = 64;

function pack(count: i32, depth: i32, B: usize, step: usize, d: usize): void {
  for (let k = 0, to = PACKED; k < depth; k++, B += step, to += 64) {
    const weight = d ? v128.load64_splat(d + bytes(k)) : f64x2.splat(1);
    setPair(to, f64x2.mul(weight, v128.load64_splat(B)));
    setPair(to + 16, f64x2.mul(weight, v128.load64_splat(B + bytes(min(1, count - 1)))));
    setPair(to + 32, f64x2.mul(weight, v128.load64_splat(B + bytes(min(2, count - 1)))));
    setPair(to + 48, f64x2.mul(weight, v128.load64_splat(B + bytes(count - 1))));
  }
}

function subtractFour(C: usize, left: v128, right: v128): void {
  setPair(C, f64x2.sub(pair(C), left));
  setPair(C + 16, f64x2.sub(pair(C + 16), right));
}

// prettier-ignore
function updateTile(count: i32, depth: i32, A: usize, stepA: usize, C: usize, stepC: usize): void {
  let left0 = f64x2.splat(0), left1 = left0, left2 = left0, left3 = left0;
  let right0 = left0, right1 = left0, right2 = left0, right3 = left0;
  for (let b = PACKED, end = PACKED + 64 * <usize>depth; b < end; b += 64, A += stepA) {
    const left = pair(A), right = v128.load(A, 16, 8);
    let w = v128.load(b);
    left0 = addProduct(left0, w, left); right0 = addProduct(right0, w, right);
    w = v128.load(b, 16);
    left1 = addProduct(left1, w, left); right1 = addProduct(right1, w, right);
    w = v128.load(b, 32);
    left2 = addProduct(left2, w, left); right2 = addProduct(right2, w, right);
    w = v128.load(b, 48);
    left3 = addProduct(left3, w, left); right3 = addProduct(right3, w, right);
  }
  subtractFour(C, left0, right0);
  if (count > 1) subtractFour(C + stepC, left1, right1);
  if (count > 2) subtractFour(C + 2 * stepC, left2, right2);
  if (count > 3) subtractFour(C + 3 * stepC, left3, right3);
}

/** The same for a single column of C. */
function updateEdge(count: i32, depth: i32, A: usize, stepA: usize, C: usize, stepC: usize): void {
  let upper = f64x2.splat(0);
  let lower = upper;
  for (let b = PACKED, end = PACKED + 64 * <usize>depth; b < end; b += 64, A += stepA) {
    const a = v128.load64_splat(A);
    upper = addProduct(upper, a, v128.load(b, 8, 8));
    lower = addProduct(lower, a, v128.load(b, 40, 8));
  }
  store<f64>(C, single(C) - f64x2.extract_lane(upper, 0));
  if (count > 1) store<f64>(C + stepC, single(C + stepC) - f64x2.extract_lane(upper, 1));
  if (count > 2) store<f64>(C + 2 * stepC, single(C + 2 * stepC) - f64x2.extract_lane(lower, 0));
  if (count > 3) store<f64>(C + 3 * stepC, single(C + 3 * stepC) - f64x2.extract_lane(lower, 1));
}

// prettier-ignore
export function subtractProduct(
  rows: i32, cols: i32, depth: i32, B: usize, strideB: i32, d: usize,
  A: usize, strideA: i32, C: usize, strideC: i32, upperOnly: bool,
): void {
  const stepA = bytes(strideA), stepB = bytes(strideB), stepC = bytes(strideC);
  for (let k = 0; k < depth; k += DEPTH) {
    const deep = min(DEPTH, depth - k);
    const a = A + stepA * k;
    for (let first = 0; first < cols; first += WIDTH) {
      const end = min(first + WIDTH, cols);
      const height = upperOnly ? min(rows, end) : rows;
      for (let i = 0; i < height; i += 4) {
        const count = min(4, rows - i);
        const c = C + stepC * i;
        pack(count, deep, B + stepB * k + bytes(i), stepB, d ? d + bytes(k) : 0);
        let j = upperOnly ? max(first, i) : first;
        for (; j + 4 <= end; j += 4) updateTile(count, deep, a + bytes(j), stepA, c + bytes(j), stepC);
        for (; j < end; j++) updateEdge(count, deep, a + bytes(j), stepA, c + bytes(j), stepC);
      }
    }
  }
}

/** Before row i of a factorization, takes the finished rows out of a panel or of four rows. */
function catchUp(i: i32, n: i32, R: usize, stride: i32): void {
  if (i % 4 !== 0 || i === 0) return;
  const newPanel = i % PANEL === 0;
  const from = newPanel ? 0 : i - (i % PANEL);
  const count = min(newPanel ? PANEL : 4, n - i);
  const above = R + bytes(from * stride + i);
  const corner = R + bytes(i * stride + i);
  subtractProduct(count, n - i, i - from, above, stride, 0, above, stride, corner, stride, true);
}

// prettier-ignore
export function cholesky(first: i32, end: i32, n: i32, R: usize, stride: i32, floors: usize): i32 {
  for (let i = first; i < end; i++) {
    catchUp(i, n, R, stride);
    const row = R + bytes(i * stride + i);
    for (let k = i & ~3; k < i; k++) {
      const above = R + bytes(k * stride + i);
      axpy(n - i, -single(above), above, row);
    }
    const pivot = single(row);
    if (!(pivot > single(floors + bytes(i)))) return i;
    scale(n - i, 1 / sqrt(pivot), row, row);
  }
  return end;
}
