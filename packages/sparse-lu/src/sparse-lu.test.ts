import { QpError } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { describe, expect, it } from "vitest";
import { SparseLU } from "./index.js";
import { backwardError, indexed, randomColumn, randomMatrix, sparse } from "./trial-matrices.js";

function worstError(lu, columns, random) {
  const size = columns.length;
  let worst = 0;
  for (const entries of [1, 3, size]) {
    for (const transposed of [false, true]) {
      const b = randomColumn(size, entries, random);
      const v = indexed(b, entries < size);
      if (transposed) lu.solveTransposed(v);
      else lu.solve(v);
      const listed = new Set(v.index.subarray(0, v.count));
      expect(listed.size).toBe(v.count);
      expect(v.values.every((x, i) => x === 0 || listed.has(i))).toBe(true);
      worst = Math.max(worst, backwardError(columns, v.values, b, transposed));
    }
  }
  return worst;
}

function scaleBadly(columns, random, decades) {
  const scale = () => 10 ** (decades * (2 * random() - 1));
  const rowScale = columns.map(scale);
  for (const column of columns) {
    const columnScale = scale();
    column.forEach((entry, i) => (column[i] = entry * columnScale * rowScale[i]));
  }
  return rowScale;
}

/** A column to enter and the place where it has its largest pivot, more or less. */
function chooseExchange(lu, column, random, hint) {
  const v = indexed(column, true);
  lu.solve(v, hint);
  const sizes = v.values.map((x) => Math.abs(x) * (0.1 + random()));
  return sizes.indexOf(Math.max(...sizes));
}

describe("factorization", () => {
  it("solves both ways, from triangular to dense, in one reused object", () => {
    const random = seededRandom(1);
    const lu = new SparseLU();
    for (const size of [1, 2, 5, 31, 32, 33, 200, 64, 3, 400]) {
      for (const entries of [0, 1, 2, 4, 12]) {
        const columns = randomMatrix(size, entries, random);
        expect(lu.factorize(sparse(columns, size))).toEqual([]);
        expect(lu.rank).toBe(size);
        expect(worstError(lu, columns, random)).toBeLessThan(1e-12);
      }
    }
  });

  it("takes an empty matrix", () => {
    const lu = new SparseLU();
    expect(lu.factorize(sparse([], 0))).toEqual([]);
    const v = indexed(new Float64Array(0), false);
    lu.solve(v);
    expect(v.count).toBe(0);
  });

  it.each([1, 2, 10, 100])("keeps multipliers within a factor tolerance of %d", (tolerance) => {
    const random = seededRandom(tolerance);
    const lu = new SparseLU({ factorTolerance: tolerance });
    for (let trial = 0; trial < 20; trial++) {
      const columns = randomMatrix(80, 1 + (trial % 3), random);
      scaleBadly(columns, random, 1.5);
      expect(lu.factorize(sparse(columns, 80))).toEqual([]);
      expect(lu.statistics().maxL).toBeLessThanOrEqual(tolerance * (1 + 1e-15));
      expect(worstError(lu, columns, random)).toBeLessThan(1e-12);
    }
  });

  it("makes no fill in an arrowhead, and reports its parts", () => {
    const size = 60;
    const columns = Array.from({ length: size }, (_, j) =>
      Float64Array.from({ length: size }, (_, i) => (i === j ? 4 : i === 0 || j === 0 ? 0.5 : 0)),
    );
    const lu = new SparseLU();
    lu.factorize(sparse(columns, size));
    const statistics = lu.statistics();
    expect(statistics.nonzerosL + statistics.nonzerosU).toBeLessThanOrEqual(3 * size + 4);
    expect(statistics).toMatchObject({ upperTriangle: 0, lowerTriangle: 0, bump: size, maxU: 4 });
    expect(statistics.columnsAtDensity30).toBe(9);
    expect(statistics.columnsAtDensity60).toBe(4);
  });

  it("finds the two triangles around a bump", () => {
    const rows = [
      [2, 1, 1, 1],
      [0, 1, 2, 1],
      [0, 3, 1, 1],
      [0, 0, 0, 5],
    ];
    const columns = rows.map((_, j) => Float64Array.from(rows, (row) => row[j]));
    const lu = new SparseLU();
    lu.factorize(sparse(columns, 4));
    expect(lu.statistics()).toMatchObject({ upperTriangle: 1, lowerTriangle: 1, bump: 2 });
  });

  it("solves with a tiny right-hand side as well as with a large one", () => {
    const random = seededRandom(5);
    const columns = randomMatrix(40, 3, random);
    const lu = new SparseLU();
    lu.factorize(sparse(columns, 40));
    for (const scale of [1e-30, 1e30]) {
      const b = randomColumn(40, 5, random).map((entry) => scale * entry);
      const v = indexed(b, true);
      lu.solve(v);
      expect(backwardError(columns, v.values, b, false)).toBeLessThan(1e-13);
    }
  });
});

describe("rank", () => {
  it("names dependent columns, and rows whose unit columns mend them", () => {
    const random = seededRandom(2);
    const lu = new SparseLU();
    for (let trial = 0; trial < 120; trial++) {
      const size = 10 + (trial % 50);
      const columns = randomMatrix(size, trial % 5, random);
      const lost = 1 + (trial % 3);
      for (let j = 0; j < lost; j++) {
        const [a, b] = [columns[size - 1 - j], columns[4 + j]];
        columns[j] = a.map((entry, i) => (trial % 7 === 0 ? 0 : 0.3 * entry - 1.7 * b[i]));
      }
      const unpivoted = lu.factorize(sparse(columns, size));
      expect(unpivoted.length).toBe(lost);
      expect(lu.rank).toBe(size - lost);
      for (const { column, row } of unpivoted) {
        columns[column] = columns[column].map((_, i) => (i === row ? 1 : 0));
      }
      expect(lu.factorize(sparse(columns, size))).toEqual([]);
      expect(worstError(lu, columns, random)).toBeLessThan(1e-12);
    }
  });

  it("picks a nonsingular square from a tall or a wide matrix", () => {
    const random = seededRandom(3);
    const lu = new SparseLU({ factorTolerance: 2 });
    for (let trial = 0; trial < 60; trial++) {
      const [size, extra] = [5 + trial, 1 + (trial % 9)];
      const wide = randomMatrix(size, trial % 4, random);
      for (let k = 0; k < extra; k++) wide.unshift(randomColumn(size, 3, random));
      const tall = Array.from(wide[0], (_, i) => wide.map((a) => a[i]));
      for (const [B, side, other] of [
        [sparse(wide, size), "column", "row"],
        [sparse(tall, size + extra), "row", "column"],
      ]) {
        const unpivoted = lu.factorize(B);
        expect(unpivoted.map((pair) => pair[other])).toEqual(Array(extra).fill(-1));
        const square = wide.filter((_, j) => !unpivoted.some((pair) => pair[side] === j));
        expect(lu.factorize(sparse(square, size))).toEqual([]);
      }
    }
  });

  it("counts a diagonal as zero absolutely, or relative to its column", () => {
    const rank = (columns, singularityTolerance) => {
      const lu = new SparseLU({ singularityTolerance });
      lu.factorize(sparse(columns, 2));
      return lu.rank;
    };
    const unit = [1, 0];
    expect(rank([unit, [0, 1e-7]], 1e-6)).toBe(1);
    expect(rank([unit, [0, 1e-7]], 1e-8)).toBe(2);
    expect(rank([unit, [1e7, 1]], 1e-6)).toBe(1);
    expect(rank([unit, [1e7, 1]], 1e-8)).toBe(2);
  });
});

describe("updates", () => {
  it.each([
    { size: 8, updateTolerance: 10, decades: 0 },
    { size: 60, updateTolerance: 1, decades: 0 },
    { size: 60, updateTolerance: 10, decades: 2 },
    { size: 150, updateTolerance: 10, decades: 0 },
    { size: 150, updateTolerance: 2, decades: 1 },
  ])("stay as accurate as fresh factors: %o", ({ size, updateTolerance, decades }) => {
    const random = seededRandom(size + decades);
    const columns = randomMatrix(size, 2, random);
    const rowScale = scaleBadly(columns, random, decades);
    const lu = new SparseLU({ updateTolerance, factorTolerance: updateTolerance });
    const fresh = new SparseLU();
    lu.factorize(sparse(columns, size));
    let accepted = 0;
    for (let step = 0; step < 500; step++) {
      const column = randomColumn(size, 1 + (step % 4), random).map((a, i) => a * rowScale[i]);
      const position = chooseExchange(lu, column, random, step % 3 > 0);
      const entering = indexed(column, step % 2 === 0);
      columns[position] = column;
      if (lu.replaceColumn(position, entering)) accepted++;
      else {
        expect(lu.statistics().refusal).toMatch(/fill|storage/);
        expect(lu.factorize(sparse(columns, size))).toEqual([]);
      }
      expect(entering.values).toEqual(column);
      if (step % 20 !== 19) continue;
      expect(lu.statistics().maxL).toBeLessThanOrEqual(updateTolerance * (1 + 1e-15));
      fresh.factorize(sparse(columns, size));
      const reference = worstError(fresh, columns, seededRandom(step));
      expect(worstError(lu, columns, seededRandom(step))).toBeLessThan(1e-11 + 100 * reference);
    }
    expect(accepted).toBeGreaterThan(450);
  });

  it("stay accurate over hundreds in a row, and then ask for storage", () => {
    const random = seededRandom(7);
    const size = 300;
    const columns = randomMatrix(size, 2, random);
    const [lu, guide] = [new SparseLU(), new SparseLU()];
    lu.factorize(sparse(columns, size));
    for (let step = 0; step < size; step++) {
      const column = randomColumn(size, 3, random);
      guide.factorize(sparse(columns, size));
      const position = chooseExchange(guide, column, random, false);
      columns[position] = column;
      expect(lu.replaceColumn(position, indexed(column, true))).toBe(true);
    }
    expect(worstError(lu, columns, random)).toBeLessThan(1e-10);
    expect(lu.statistics().compressions).toBeGreaterThan(0);
    expect(lu.replaceColumn(0, indexed(columns[0], true))).toBe(false);
    expect(lu.statistics().refusal).toBe("storage");
  });

  it("do not trust a hint given for another column", () => {
    const random = seededRandom(8);
    const columns = randomMatrix(20, 3, random);
    const lu = new SparseLU();
    lu.factorize(sparse(columns, 20));
    lu.solve(indexed(columns[3], true), true);
    columns[3] = columns[3].map((entry) => 2 * entry);
    expect(lu.replaceColumn(3, indexed(columns[3], true))).toBe(true);
    expect(worstError(lu, columns, random)).toBeLessThan(1e-13);
  });

  it("refuse a column that makes the matrix singular", () => {
    const columns = randomMatrix(20, 3, seededRandom(9));
    const lu = new SparseLU();
    lu.factorize(sparse(columns, 20));
    const dependent = columns[1].map((entry, i) => entry - 3 * columns[2][i]);
    expect(lu.replaceColumn(0, indexed(dependent, true))).toBe(false);
    expect(lu.statistics().refusal).toBe("unstable");
    expect(() => lu.solve(indexed(dependent, true))).toThrow(/factorize/);
  });
});

describe("bad input", () => {
  const matrix = (changes) => ({
    ...sparse(
      [
        [1, 2],
        [3, 4],
      ],
      2,
    ),
    ...changes,
  });

  it.each([
    [{ rowIndex: Int32Array.of(0, 1, 0, 2) }, /Column 1 .* row 2/],
    [{ rowIndex: Int32Array.of(1, 1, 0, 1) }, /Column 0 .* two entries in row 1/],
    [{ values: Float64Array.of(1, 2, NaN, 4) }, /Column 1 .* NaN/],
    [{ colStart: Int32Array.of(0, 2) }, /colStart/],
    [{ colStart: Int32Array.of(0, 3, 2) }, /Column 1 .* ends before/],
    [{ rows: -1 }, /-1 by 2/],
  ])("is named, and leaves the object usable: %#", (changes, message) => {
    const lu = new SparseLU();
    expect(() => lu.factorize(matrix(changes))).toThrow(message);
    expect(lu.factorize(matrix({}))).toEqual([]);
  });

  it("includes tolerances, short vectors and positions", () => {
    expect(() => new SparseLU({ factorTolerance: 0.1 })).toThrow(QpError);
    const lu = new SparseLU();
    lu.factorize(matrix({}));
    expect(() => lu.solve(indexed(Float64Array.of(1), true))).toThrow(/room for 2/);
    expect(() => lu.replaceColumn(2, indexed(Float64Array.of(1, 1), true))).toThrow(/position/);
  });
});

describe("rewind", () => {
  it.each([1, 10])(
    "undoes any replacements since the mark, at update tolerance %d",
    (updateTolerance) => {
      const random = seededRandom(7);
      const lu = new SparseLU({ updateTolerance });
      let marked = randomMatrix(40, 2, random);
      let rewinds = 0;
      for (let trial = 0, isMarked = false; trial < 60; trial++) {
        if (!isMarked) lu.factorize(sparse(marked, 40));
        if (!isMarked) lu.mark();
        const { nonzerosL, nonzerosU } = lu.statistics();
        const columns = [...marked];
        let updated = true;
        for (let t = 0; t < trial % 9 && updated; t++) {
          const column = randomColumn(40, 4, random);
          const position = chooseExchange(lu, column, random, true);
          updated = lu.replaceColumn(position, indexed((columns[position] = column), true));
        }
        if (updated && trial % 10 === 3) {
          lu.mark();
          marked = columns;
          isMarked = true;
          continue;
        }
        expect((isMarked = lu.rewind())).toBe(updated);
        if (!isMarked) continue;
        rewinds++;
        expect(lu.statistics()).toMatchObject({ nonzerosL, nonzerosU });
        expect(worstError(lu, marked, random)).toBeLessThan(1e-12);
      }
      expect(rewinds).toBeGreaterThan(30);
      lu.factorize(sparse(marked, 40));
      expect(lu.rewind()).toBe(false);
    },
  );
});
