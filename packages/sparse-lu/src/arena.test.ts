import { seededRandom } from "@qp/core/internal";
import { expect, test } from "vitest";
import { Arena, SparseLU, sparseLUIn } from "./internal.js";
import { indexed, randomColumn, randomMatrix, sparse } from "./trial-matrices.js";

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
    if (!updated) for (const lu of [plain, fast]) lu.factorize(sparse(columns, 150));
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
