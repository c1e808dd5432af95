// The records that the steps of an elimination work on, for matrices up to one size.
import { DOUBLE_ZERO } from "@qp/core/internal";
import type { Arena } from "../arena.js";
import type { Buckets } from "./buckets.js";
import type { Bump } from "./bump.js";
import type { DenseFinish } from "./dense-finish.js";
import type { Markowitz } from "./markowitz.js";
import { NONE } from "./pivots.js";
import type { Singletons } from "./singletons.js";
import { LineStore } from "../line-store.js";
import type { Tolerances } from "../tolerances.js";

export type StoredSingletons = Singletons & { rowsOfB: LineStore };
export type StoredBump = Bump & { columns: LineStore; rows: LineStore };

export function newSingletons(
  capacity: number,
  arena: Arena,
  { factorTolerance, singularityTolerance }: Tolerances,
): StoredSingletons {
  return {
    factorTolerance,
    singularityTolerance,
    rowCount: arena.ints(capacity),
    columnCount: arena.ints(capacity),
    columnSize: arena.doubles(capacity),
    largestEntry: DOUBLE_ZERO,
    upperTriangle: 0,
    rowsOfB: new LineStore(capacity, arena),
    queue: arena.ints(capacity),
  };
}

export function newBump(capacity: number, arena: Arena): StoredBump {
  const buckets = (): Buckets => ({
    first: arena.ints(capacity + 1),
    next: arena.ints(capacity),
    previous: arena.ints(capacity),
  });
  return {
    columns: new LineStore(capacity, arena),
    rows: new LineStore(capacity, arena, 0),
    columnBuckets: buckets(),
    rowBuckets: buckets(),
    rowOfB: arena.ints(capacity),
    columnOfB: arena.ints(capacity),
    largest: arena.doubles(capacity),
    zeroPivot: arena.doubles(capacity),
    noise: arena.doubles(capacity),
    multiplier: arena.doubles(capacity),
    pivotRows: arena.ints(capacity),
    met: arena.bytes(capacity),
    rowsLeft: 0,
    columnsLeft: 0,
    entries: 0,
    work: DOUBLE_ZERO,
  };
}

/** A search that has found nothing yet. */
export function newMarkowitz({ factorTolerance }: Tolerances): Markowitz {
  return {
    factorTolerance,
    row: NONE,
    column: NONE,
    merit: Infinity,
    quality: NaN,
    spaceInL: NaN,
    spaceInU: NaN,
    spaceInColumns: NaN,
    spaceInRows: NaN,
    totalMerit: DOUBLE_ZERO,
    crowdedColumns: 0,
  };
}

export function newDenseFinish(capacity: number, arena: Arena): DenseFinish {
  return {
    a: arena.doubles(0),
    height: 0,
    width: 0,
    rank: 0,
    rowAt: arena.ints(capacity),
    placeOfRow: arena.ints(capacity),
    columnAt: arena.ints(capacity),
  };
}
