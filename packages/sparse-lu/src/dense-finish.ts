// Eliminates what is left of the bump as a dense matrix: left-looking, with partial pivoting, the
// shortest columns first. A column that finds no pivot is overwritten by the next.
import type { Bump } from "./bump.js";
import { NONE } from "./count-buckets.js";
import type { Factors } from "./factors.js";

/** Told of the entries visited. It throws to abandon the factorization. */
export type Spend = (work: number) => void;

export class DenseFinish {
  /** By columns, `height` entries each: U on and above the diagonal, L below. */
  private a = new Float64Array(0);
  private height = 0;
  private rank = 0;
  /** The bump's row at each place, the place of each of its rows, and its column at each place. */
  private readonly rowAt: Int32Array;
  private readonly placeOfRow: Int32Array;
  private readonly columnAt: Int32Array;

  constructor(
    capacity: number,
    private readonly bump: Bump,
    private readonly factors: Factors,
  ) {
    this.rowAt = new Int32Array(capacity);
    this.placeOfRow = new Int32Array(capacity);
    this.columnAt = new Int32Array(capacity);
  }

  eliminate(spend: Spend): void {
    const { bump } = this;
    const { rows, columnBuckets } = bump;
    this.height = this.rank = 0;
    for (let r = 0; r < rows.lines; r++) {
      if (rows.length(r) === 0) continue;
      this.placeOfRow[r] = this.height;
      this.rowAt[this.height++] = r;
    }
    const { height } = this;
    const size = height * Math.min(height, bump.columnsLeft);
    if (size > this.a.length) this.a = new Float64Array(Math.ceil(1.5 * size));

    for (let count = 1; count <= height; count++) {
      for (let c = columnBuckets.first[count]; c !== NONE; c = columnBuckets.next[c]) {
        if (this.rank === height) break;
        this.scatter(c);
        applyMultipliers(this.a, height, this.rank);
        this.pivot(c);
        spend(height * (1 + (this.rank >> 2)));
      }
    }
    for (let k = 0; k < this.rank; k++) {
      this.record(k);
      spend(4 * (height - k));
    }
  }

  private scatter(c: number): void {
    const { a, height, placeOfRow } = this;
    const { start, end, index, value } = this.bump.columns;
    const column = this.rank * height;
    for (let i = 0; i < height; i++) a[column + i] = 0;
    for (let p = start[c]; p < end[c]; p++) a[column + placeOfRow[index[p]]] = value[p];
  }

  private pivot(c: number): void {
    const { a, height, rank, rowAt, placeOfRow } = this;
    const column = rank * height;
    let best = NONE;
    let largest = this.bump.zeroPivot[c];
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
    placeOfRow[(rowAt[best] = rowAt[rank])] = best;
    placeOfRow[(rowAt[rank] = r)] = rank;

    const pivot = a[column + rank];
    const noise = this.bump.noise[c];
    for (let p = column + rank + 1; p < column + height; p++) {
      a[p] = Math.abs(a[p]) > noise ? a[p] / pivot : 0;
    }
    this.columnAt[this.rank++] = c;
  }

  /** Hands pivot k, with its column of L and its row of U, to the sparse factors. */
  private record(k: number): void {
    const { a, height, rank, rowAt, columnAt, factors } = this;
    const { rowOfB, columnOfB, noise } = this.bump;
    const { columnsOfL, rowsOfU } = factors;
    const column = k * height;
    const slot = factors.addPivot(
      rowOfB[rowAt[k]],
      columnOfB[columnAt[k]],
      a[column + k],
      height - k - 1,
      rank - k - 1,
    );
    for (let i = k + 1; i < height; i++) {
      if (a[column + i] !== 0) columnsOfL.append(slot, rowOfB[rowAt[i]], a[column + i]);
    }
    for (let j = k + 1; j < rank; j++) {
      const entry = a[j * height + k];
      if (Math.abs(entry) > noise[columnAt[j]]) rowsOfU.append(slot, columnOfB[columnAt[j]], entry);
    }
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
    const u1 = (a[x + k + 1] -= a[l0 + k + 1] * u0);
    const u2 = (a[x + k + 2] -= a[l0 + k + 2] * u0 + a[l1 + k + 2] * u1);
    const u3 = (a[x + k + 3] -= a[l0 + k + 3] * u0 + a[l1 + k + 3] * u1 + a[l2 + k + 3] * u2);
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
