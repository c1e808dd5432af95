// Solves with an upper triangle stored by rows, four rows at a time.
import { bytes, single } from "./lanes";
import { addFourDots, addFourRows, dot } from "./products";

export function solveUpper(n: i32, R: usize, stride: i32, x: usize): void {
  const step = bytes(stride);
  let i = n;
  for (; i >= 4; i -= 4) {
    const a = R + bytes(i - 4) + step * (i - 4);
    const b = a + step;
    const c = b + step;
    const d = c + step;
    const y = x + bytes(i - 4);
    addFourDots(n - i, -1, a + 32, step, y + 32, y);
    // The reciprocals do not wait for the chain of substitutions, as divisions would.
    const x3 = single(y + 24) * (1 / single(d + 24));
    const x2 = (single(y + 16) - single(c + 24) * x3) * (1 / single(c + 16));
    const x1 = (single(y + 8) - single(b + 24) * x3 - single(b + 16) * x2) * (1 / single(b + 8));
    const known = single(a + 24) * x3 + single(a + 16) * x2 + single(a + 8) * x1;
    store<f64>(y, (single(y) - known) * (1 / single(a)));
    store<f64>(y + 8, x1);
    store<f64>(y + 16, x2);
    store<f64>(y + 24, x3);
  }
  for (i--; i >= 0; i--) {
    const a = R + bytes(i) + step * i;
    const y = x + bytes(i);
    store<f64>(y, (single(y) - dot(n - i - 1, a + 8, y + 8)) / single(a));
  }
}

export function solveUpperTransposed(n: i32, R: usize, stride: i32, x: usize): void {
  const step = bytes(stride);
  let i = 0;
  while (i < n && single(x + bytes(i)) === 0) i++;
  i &= ~1;
  for (; i + 4 <= n; i += 4) {
    const a = R + bytes(i) + step * i;
    const b = a + step;
    const c = b + step;
    const d = c + step;
    const y = x + bytes(i);
    const x0 = single(y) * (1 / single(a));
    const x1 = (single(y + 8) - single(a + 8) * x0) * (1 / single(b + 8));
    const x2 = (single(y + 16) - single(a + 16) * x0 - single(b + 16) * x1) * (1 / single(c + 16));
    const known = single(a + 24) * x0 + single(b + 24) * x1 + single(c + 24) * x2;
    const x3 = (single(y + 24) - known) * (1 / single(d + 24));
    store<f64>(y, x0);
    store<f64>(y + 8, x1);
    store<f64>(y + 16, x2);
    store<f64>(y + 24, x3);
    addFourRows(n - i - 4, -x0, a + 32, -x1, b + 32, -x2, c + 32, -x3, d + 32, y + 32);
  }
  for (; i < n; i++) {
    const row = R + step * i;
    const xi = single(x + bytes(i)) / single(row + bytes(i));
    store<f64>(x + bytes(i), xi);
    for (let p = bytes(i + 1); p < bytes(n); p += 8) {
      store<f64>(x + p, single(x + p) - xi * single(row + p));
    }
  }
}
