import type { SparseMatrix } from "@qp/core";
import { maxAbs, seededRandom } from "@qp/core/internal";
import { expect, test } from "vitest";
import { KERNELS } from "./generated/kernels.js";
import { Arena, SparseLU, sparseLUIn } from "./internal.js";
import { indexed, randomColumn, randomMatrix, sparse } from "./trial-matrices.js";

function copyInto(arena: Arena, B: SparseMatrix): SparseMatrix {
  const copy = {
    ...B,
    colStart: arena.ints(B.colStart.length),
    rowIndex: arena.ints(B.rowIndex.length),
    values: arena.doubles(B.values.length),
  };
  for (const name of ["colStart", "rowIndex", "values"] as const) copy[name].set(B[name]);
  return copy;
}

test("an arena's kernels are the compiled ones", () => {
  expect(new Arena(1).link(KERNELS)).not.toBe(KERNELS.portable);
});

test("an array keeps its entries as it grows, out of the arena if need be", () => {
  const arena = new Arena(1);
  const neighbour = arena.ints(3).fill(7);
  let array = arena.doubles(0);
  const places = new Set();
  for (let length = 1; length < 20_000; length += 1 + (length >> 2)) {
    const known = array.length;
    array = Arena.resized(array, length, -1);
    expect(array.every((value, k) => value === (k < known ? k : -1))).toBe(true);
    array.forEach((_, k) => (array[k] = k));
    places.add(array.byteOffset > 0);
  }
  expect([...places, ...neighbour]).toEqual([true, false, 7, 7, 7]);
});

test("a released block is used again, as zeros", () => {
  const arena = new Arena(1);
  const first = arena.doubles(100).fill(1);
  arena.release(first);
  const second = arena.ints(150);
  expect([second.byteOffset, Math.max(...second)]).toEqual([first.byteOffset, 0]);
  expect(arena.ints(150).byteOffset).not.toBe(first.byteOffset);
});

test.each([2 ** 16, 2 ** 22])("factors in an arena of %d bytes give the same bits", (bytes) => {
  const random = seededRandom(3);
  const arena = new Arena(bytes);
  const [plain, fast] = [
    new SparseLU({ updateTolerance: 2 }),
    sparseLUIn(arena, { updateTolerance: 2 }),
  ];
  const v = { values: arena.doubles(150), index: arena.ints(150), count: -1 };
  const columns = randomMatrix(150, 2, random);
  for (let step = 0, updated = false; step < 200; step++) {
    if (!updated) {
      plain.factorize(sparse(columns, 150));
      fast.factorize(copyInto(arena, sparse(columns, 150)));
      expect(fast.statistics()).toEqual(plain.statistics());
    }
    const column = randomColumn(150, 1 + (step % 20), random);
    for (const method of ["solveTransposed", "solve"]) {
      const expected = indexed(column, true);
      v.values.set(column);
      v.count = -1;
      plain[method](expected);
      fast[method](v);
      expect([v.count, ...v.values]).toEqual([expected.count, ...expected.values]);
    }
    const sizes = v.values.map(Math.abs);
    const position = sizes.indexOf(Math.max(...sizes));
    columns[position] = column;
    updated = plain.replaceColumn(position, indexed(column, true));
    expect(fast.replaceColumn(position, indexed(column, true))).toBe(updated);
  }
});

test("a factorization in an arena names a malformed column and the dependent ones", () => {
  const arena = new Arena(1);
  const lu = sparseLUIn(arena, {});
  const twice = Float64Array.of(1, 2, 0);
  const B = copyInto(arena, sparse([twice, twice, Float64Array.of(0, 1, 1)], 3));
  expect(lu.factorize(B)).toHaveLength(1);
  B.values[2] = NaN;
  expect(() => lu.factorize(B)).toThrow("Column 1 of the matrix holds NaN.");
  B.values[2] = 1;
  B.rowIndex[3] = B.rowIndex[2];
  expect(() => lu.factorize(B)).toThrow("Column 1 of the matrix has two entries");
});

test("a pair of solves agrees with two single ones, and has the same bits in an arena", () => {
  const size = 60;
  const [single, plain, fast] = [0, 0, 2 ** 22].map((bytes) => {
    const arena = new Arena(bytes);
    const vector = (entries: Float64Array) => {
      const { index, count } = indexed(entries, true);
      const copy = { values: arena.doubles(size), index: arena.ints(size), count };
      copy.values.set(entries);
      copy.index.set(index);
      return copy;
    };
    return { lu: sparseLUIn(arena, { updateTolerance: 2 }), vector, out: arena.doubles(size) };
  });
  const random = seededRandom(5);
  const columns = randomMatrix(size, 2, random);
  for (let step = 0, updated = false; step < 100; step++) {
    if (!updated) for (const { lu } of [single, plain, fast]) lu.factorize(sparse(columns, size));
    const [a, b] = [randomColumn(size, 1 + (step % 7), random), randomColumn(size, 9, random)];
    const [x, y] = [single.vector(a), single.vector(b)];
    single.lu.solve(x);
    single.lu.solve(y);
    const [pair, inArena] = [plain, fast].map(({ lu, vector, out }) => {
      const v = vector(a);
      lu.solvePair(v, vector(b), out);
      const places = [...v.index.subarray(0, v.count)];
      return { places, first: [...v.values], second: places.map((r) => out[r]) };
    });
    expect(inArena).toEqual(pair);
    expect(new Set(pair.places)).toEqual(new Set(pair.first.flatMap((v, r) => (v ? [r] : []))));
    const errors = [
      ...pair.first.map((value, r) => Math.abs(value - x.values[r])),
      ...pair.places.map((r, t) => Math.abs(pair.second[t] - y.values[r])),
    ];
    expect(Math.max(...errors)).toBeLessThan(
      1e-9 * Math.max(1, maxAbs(x.values), maxAbs(y.values)),
    );

    const sizes = x.values.map(Math.abs);
    const position = sizes.indexOf(Math.max(...sizes));
    columns[position] = a;
    updated = [single, plain, fast].every(({ lu, vector }) =>
      lu.replaceColumn(position, vector(a)),
    );
  }
});
