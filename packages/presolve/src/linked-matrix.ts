// A sparse matrix whose entries come and go in constant time. Entry p lies in two doubly linked
// lists, its row's and its column's.
import type { SparseMatrix } from "@qp/core";
import { cleanSum } from "./tolerances.js";

export const NONE = -1;
/** Following a link costs as much as this many steps along an array. */
export const WORK_PER_VISIT = 4;

/** A copy of a row or a column. */
export interface Line {
  index: number[];
  value: number[];
}

/** The rows of the matrix, or its columns. Line k runs from `first[k]` along `next`. */
export class Lines {
  readonly first: Int32Array;
  readonly length: Int32Array;
  readonly next: Int32Array;
  /** The line that each entry lies in. */
  readonly of: Int32Array;
  private readonly previous: Int32Array;

  constructor(lines: number, capacity: number) {
    this.first = new Int32Array(lines).fill(NONE);
    this.length = new Int32Array(lines);
    this.next = new Int32Array(capacity);
    this.of = new Int32Array(capacity);
    this.previous = new Int32Array(capacity);
  }

  link(p: number, k: number): void {
    const head = this.first[k];
    this.of[p] = k;
    this.next[p] = head;
    this.previous[p] = NONE;
    if (head !== NONE) this.previous[head] = p;
    this.first[k] = p;
    this.length[k]++;
  }

  unlink(p: number): void {
    const before = this.previous[p];
    const after = this.next[p];
    if (before === NONE) this.first[this.of[p]] = after;
    else this.next[before] = after;
    if (after !== NONE) this.previous[after] = before;
    this.length[this.of[p]]--;
  }
}

export class LinkedMatrix {
  readonly rows: Lines;
  readonly columns: Lines;
  readonly value: Float64Array;
  /** The entries visited so far; those who walk the lists add their own. */
  visits = 0;
  /** The places that hold no entry, as a stack. */
  private readonly vacant: Int32Array;
  private vacancies = 0;

  /** `spare` is how many entries the matrix may gain. */
  constructor(A: SparseMatrix, spare: number) {
    const { colStart, rowIndex, values } = A;
    const entries = colStart[A.cols];
    const capacity = entries + spare;
    this.rows = new Lines(A.rows, capacity);
    this.columns = new Lines(A.cols, capacity);
    this.value = new Float64Array(capacity);
    this.value.set(values.subarray(0, entries));
    this.vacant = new Int32Array(capacity);
    for (let p = capacity - 1; p >= entries; p--) this.vacant[this.vacancies++] = p;
    for (let j = A.cols - 1; j >= 0; j--) {
      for (let p = colStart[j + 1] - 1; p >= colStart[j]; p--) {
        this.rows.link(p, rowIndex[p]);
        this.columns.link(p, j);
      }
    }
  }

  get entries(): number {
    return this.value.length - this.vacancies;
  }

  get room(): number {
    return this.vacancies;
  }

  /** The entry in row i and column j, or NONE. Searches the shorter of the two. */
  find(i: number, j: number): number {
    const { rows, columns } = this;
    const byRow = rows.length[i] < columns.length[j];
    const { next } = byRow ? rows : columns;
    const { of } = byRow ? columns : rows;
    const wanted = byRow ? j : i;
    let p = byRow ? rows.first[i] : columns.first[j];
    this.visits += byRow ? rows.length[i] : columns.length[j];
    while (p !== NONE && of[p] !== wanted) p = next[p];
    return p;
  }

  /** aᵢⱼ ← aᵢⱼ + change. There must be `room` for a new entry. */
  add(i: number, j: number, change: number): void {
    let p = this.find(i, j);
    if (p === NONE) {
      p = this.vacant[--this.vacancies];
      this.value[p] = 0;
      this.rows.link(p, i);
      this.columns.link(p, j);
    }
    if ((this.value[p] = cleanSum(this.value[p], change)) === 0) this.remove(p);
  }

  /** The entry's `next` stays readable until an entry is added. */
  remove(p: number): void {
    this.rows.unlink(p);
    this.columns.unlink(p);
    this.vacant[this.vacancies++] = p;
  }

  /** The places of the entries of row i. */
  rowEntries(i: number): number[] {
    const entries: number[] = [];
    for (let p = this.rows.first[i]; p !== NONE; p = this.rows.next[p]) entries.push(p);
    this.visits += entries.length;
    return entries;
  }

  copyRow(i: number, except = NONE): Line {
    return this.copy(this.rows, this.columns, i, except);
  }

  copyColumn(j: number, except = NONE): Line {
    return this.copy(this.columns, this.rows, j, except);
  }

  /** The size of the largest entry in line k. */
  largest({ first, next, length }: Lines, k: number): number {
    let largest = 0;
    for (let p = first[k]; p !== NONE; p = next[p])
      largest = Math.max(largest, Math.abs(this.value[p]));
    this.visits += length[k];
    return largest;
  }

  private copy({ first, next, length }: Lines, across: Lines, k: number, except: number): Line {
    const line: Line = { index: [], value: [] };
    for (let p = first[k]; p !== NONE; p = next[p]) {
      if (p === except) continue;
      line.index.push(across.of[p]);
      line.value.push(this.value[p]);
    }
    this.visits += length[k];
    return line;
  }
}

export function dot({ index, value }: Line, v: Float64Array): number {
  let sum = 0;
  for (let t = 0; t < index.length; t++) sum += value[t] * v[index[t]];
  return sum;
}
