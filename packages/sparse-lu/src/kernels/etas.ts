// Products with the row etas of `RowEtas`, on a vector y with its marks.
import type { Doubles, Int, Ints, Real } from "@qp/core/internal";

// prettier-ignore
export function applyEtas(
  count: Int, source: Ints, target: Ints, end: Ints, index: Ints, value: Doubles,
  y: Doubles, marks: Ints,
): void {
  for (let e = 0, p = 0; e < count; e++) {
    const r = source[e];
    const s = target[e];
    const held = y[s];
    let sum = y[r];
    y[r] = held;
    if (held !== 0) marks[r >> 5] |= 1 << r;
    for (const last = end[e]; p < last; p++) sum -= value[p] * y[index[p]];
    y[s] = sum;
    marks[s >> 5] |= (sum !== 0 ? 1 : 0) << s;
  }
}

/** Returns the steps taken. */
// prettier-ignore
export function applyEtasTransposed(
  count: Int, source: Ints, target: Ints, end: Ints, index: Ints, value: Doubles,
  y: Doubles, marks: Ints, noise: Real,
): Int {
  let work = count;
  for (let e = count - 1; e >= 0; e--) {
    const r = source[e];
    const s = target[e];
    let x = y[s];
    if (Math.abs(x) <= noise) x = 0;
    else {
      const first = e === 0 ? 0 : end[e - 1];
      for (let p = first, last = end[e]; p < last; p++) {
        const k = index[p];
        y[k] -= value[p] * x;
        marks[k >> 5] |= 1 << k;
      }
      marks[r >> 5] |= 1 << r;
      work += end[e] - first;
    }
    y[s] = y[r];
    y[r] = x;
  }
  return work;
}
