// Rows, or columns, in one doubly linked list for each count of nonzeros.
import type { Int, Ints } from "@qp/core/internal";
import { NONE } from "./pivots.js";

export interface Buckets {
  readonly first: Ints;
  readonly next: Ints;
  /** For the first of a list: −1 − its count. */
  readonly previous: Ints;
}

export function addToBucket(buckets: Buckets, k: Int, count: Int): void {
  const head = buckets.first[count];
  buckets.first[count] = k;
  buckets.next[k] = head;
  buckets.previous[k] = -1 - count;
  if (head !== NONE) buckets.previous[head] = k;
}

export function removeFromBucket(buckets: Buckets, k: Int): void {
  const before = buckets.previous[k];
  const after = buckets.next[k];
  if (before >= 0) buckets.next[before] = after;
  else buckets.first[-1 - before] = after;
  if (after !== NONE) buckets.previous[after] = before;
}

export function moveToBucket(buckets: Buckets, k: Int, count: Int): void {
  removeFromBucket(buckets, k);
  addToBucket(buckets, k, count);
}
