// Eliminates what is left of the bump as a dense matrix: left-looking, with partial pivoting, the
// shortest columns first. A column that finds no pivot is overwritten by the next.
import type { Arena } from "../arena.js";
import { NONE, type Factors } from "../factors.js";
import type { Bump } from "./bump.js";

export class DenseFinish {
  height = 0;
  width = 0;
  rank = 0;
  /** By columns, `height` entries each: U on and above the diagonal, L below. */
  private a: Float64Array;
  /** The bump's row at each place, the place of each of its rows, and its column at each place. */
  private readonly rowAt: Int32Array;
  private readonly placeOfRow: Int32Array;
  private readonly columnAt: Int32Array;

  constructor(
    capacity: number,
    private readonly arena: Arena,
    private readonly bump: Bump,
  ) {
    this.a = arena.doubles(0);
    this.rowAt = arena.ints(capacity);
    this.placeOfRow = arena.ints(capacity);
    this.columnAt = arena.ints(capacity);
  }

  /** The most entries that the dense factors can have. */
  get size(): number {
    return this.height * Math.min(this.height, this.width);
  }

  /** Gives places to the rows and columns that have entries, and makes room for them. */
  load(): void {
    const { rows, columnBuckets } = this.bump;
    this.height = 0;
    this.width = 0;
    this.rank = 0;
    for (let r = 0; r < rows.lines; r++) {
      if (rows.length(r) === 0) continue;
      this.placeOfRow[r] = this.height;
      this.rowAt[this.height++] = r;
    }
    for (let count = 1; count <= this.height; count++) {
      for (let c = columnBuckets.first[count]; c !== NONE; c = columnBuckets.next[c]) {
        this.columnAt[this.width++] = c;
      }
    }
    if (this.size > this.a.length) {
      this.arena.release(this.a);
      this.a = this.arena.doubles(Math.ceil(1.5 * this.size));
    }
  }

  /** Eliminates the columns at the places from `first` up to `last`. */
  eliminate(first: number, last: number): void {
    const { a, height, placeOfRow } = this;
    const { start, end, index, value } = this.bump.columns;
    for (let place = first; place < last && this.rank < height; place++) {
      const c = this.columnAt[place];
      const column = this.rank * height;
      for (let i = 0; i < height; i++) a[column + i] = 0;
      for (let p = start[c]; p < end[c]; p++) a[column + placeOfRow[index[p]]] = value[p];
      applyMultipliers(a, height, this.rank);
      this.pivotOnColumn(c, this.bump.zeroPivot[c], this.bump.noise[c]);
    }
  }

  /** Hands the pivots from `first` up to `last`, with their lines of L and U, to the sparse factors. */
  record(factors: Factors, first: number, last: number): void {
    const { a, height, rank, rowAt, columnAt } = this;
    const { rowOfB, columnOfB, noise } = this.bump;
    const { columnsOfL: L, rowsOfU: U } = factors;
    for (let k = first; k < last; k++) {
      const column = k * height;
      const row = rowOfB[rowAt[k]];
      const slot = factors.addPivot(
        row,
        columnOfB[columnAt[k]],
        a[column + k],
        height - k - 1,
        rank - k - 1,
      );
      let next = L.start[slot];
      for (let i = k + 1; i < height; i++) {
        L.index[next] = rowOfB[rowAt[i]];
        L.value[next] = a[column + i];
        next += +(a[column + i] !== 0);
      }
      factors.closeColumnOfL(slot, next);
      next = U.start[slot];
      for (let j = k + 1; j < rank; j++) {
        const entry = a[j * height + k];
        U.index[next] = columnOfB[columnAt[j]];
        U.value[next] = entry;
        next += +(Math.abs(entry) > noise[columnAt[j]]);
      }
      factors.closeRowOfU(slot, next);
    }
  }

  /** Takes the largest entry below the diagonal of the latest column, unless that counts as zero. */
  private pivotOnColumn(c: number, zeroPivot: number, noise: number): void {
    const { a, height, rank, rowAt, placeOfRow } = this;
    const column = rank * height;
    let best = NONE;
    let largest = zeroPivot;
    for (let i = rank; i < height; i++) {
      const size = Math.abs(a[column + i]);
      if (size > largest) {
        largest = size;
        best = i;
      }
    }
    if (best === NONE) return;

    for (let first = 0; first <= column; first += height) {
      const entry = a[first + best];
      a[first + best] = a[first + rank];
      a[first + rank] = entry;
    }
    const r = rowAt[best];
    rowAt[best] = rowAt[rank];
    rowAt[rank] = r;
    placeOfRow[rowAt[best]] = best;
    placeOfRow[r] = rank;

    const pivot = a[column + rank];
    for (let p = column + rank + 1; p < column + height; p++) {
      a[p] = Math.abs(a[p]) > noise ? a[p] / pivot : 0;
    }
    this.columnAt[this.rank++] = c;
  }
}

/** Column j ← L⁻¹ · column j, with the j columns of L before it, four at a time. */
function applyMultipliers(a: Float64Array, height: number, j: number): void {
  const x = j * height;
  let k = 0;
  for (; k + 4 <= j; k += 4) {
    const l0 = k * height;
    const l1 = l0 + height;
    const l2 = l1 + height;
    const l3 = l2 + height;
    const u0 = a[x + k];
    const u1 = a[x + k + 1] - a[l0 + k + 1] * u0;
    const u2 = a[x + k + 2] - (a[l0 + k + 2] * u0 + a[l1 + k + 2] * u1);
    const u3 = a[x + k + 3] - (a[l0 + k + 3] * u0 + a[l1 + k + 3] * u1 + a[l2 + k + 3] * u2);
    a[x + k + 1] = u1;
    a[x + k + 2] = u2;
    a[x + k + 3] = u3;
    if (u0 === 0 && u1 === 0 && u2 === 0 && u3 === 0) continue;
    for (let i = k + 4; i < height; i++) {
      a[(x + i) | 0] -=
        a[(l0 + i) | 0] * u0 + a[(l1 + i) | 0] * u1 + (a[(l2 + i) | 0] * u2 + a[(l3 + i) | 0] * u3);
    }
  }
  for (; k < j; k++) {
    const u = a[x + k];
    if (u !== 0) for (let i = k + 1; i < height; i++) a[x + i] -= a[k * height + i] * u;
  }
}
