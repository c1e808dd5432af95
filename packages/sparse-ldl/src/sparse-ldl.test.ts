import { Budget, maxAbs, multiply, seededRandom, validate } from "@qp/core/internal";
import { describe, expect, it, vi } from "vitest";
import { analyze, sizeRefusal, SparseLDL, testConvexity } from "./internal.js";

/** The symmetric matrix with these entries [i, j, value] off its diagonal. */
function symmetric(n, entries) {
  const columns = Array.from({ length: n }, () => new Map());
  for (const [i, j, value] of entries) {
    if (i === j) continue;
    columns[j].set(i, value);
    columns[i].set(j, value);
  }
  const colStart = new Int32Array(n + 1);
  columns.forEach((column, j) => (colStart[j + 1] = colStart[j] + column.size));
  const rowIndex = Int32Array.from(columns.flatMap((column) => [...column.keys()]));
  const values = Float64Array.from(columns.flatMap((column) => [...column.values()]));
  return { rows: n, cols: n, colStart, rowIndex, values };
}

function randomEntries(n, count, random) {
  const node = () => Math.floor(random() * n);
  return Array.from({ length: count }, () => [node(), node(), 2 * random() - 1]);
}

function grid(side) {
  const entries = [];
  for (let k = 0; k < side * side; k++) {
    if (k % side > 0) entries.push([k, k - 1, -1]);
    if (k >= side) entries.push([k, k - side, -1]);
  }
  return symmetric(side * side, entries);
}

function cube(side) {
  const entries = [];
  for (let k = 0; k < side ** 3; k++) {
    for (const step of [1, side, side * side]) {
      if (Math.floor(k / step) % side > 0) entries.push([k, k - step, -1]);
    }
  }
  return entries;
}

/** Of mixed signs, and dominant among the nodes of its own sign. */
function quasiDefiniteDiagonal({ cols, colStart, rowIndex, values }, random) {
  return Float64Array.from({ length: cols }, (_, j) => {
    let size = 0.1 + random();
    for (let p = colStart[j]; p < colStart[j + 1]; p++) {
      if (rowIndex[p] % 2 === j % 2) size += Math.abs(values[p]);
    }
    return j % 2 === 0 ? size : -size;
  });
}

function residual(K, diagonal, ldl, random) {
  const b = Float64Array.from(diagonal, () => random() - 0.5);
  const [x, image] = [b.slice(), b.slice()];
  ldl.solve(x);
  multiply(K, x, image);
  return maxAbs(image.map((entry, i) => entry + diagonal[i] * x[i] - b[i]));
}

describe("SparseLDL", () => {
  it("solves quasi-definite systems, from diagonal to dense, for one diagonal after another", () => {
    const random = seededRandom(1);
    for (const n of [0, 1, 2, 7, 40, 131, 500]) {
      for (const perNode of [0, 1, 2, 5, 60]) {
        const K = symmetric(n, randomEntries(n, n * perNode, random));
        const ldl = new SparseLDL(K, analyze(K));
        for (let trial = 0; trial < 2; trial++) {
          const diagonal = quasiDefiniteDiagonal(K, random);
          ldl.factorize(diagonal);
          expect(ldl.replacedPivots).toBe(0);
          expect(residual(K, diagonal, ldl, random)).toBeLessThan(1e-12);
        }
      }
    }
  });

  it("orders a tree without fill, dense rows last, and a grid far better than its band", () => {
    const random = seededRandom(2);
    const n = 3000;
    const tree = Array.from({ length: n - 1 }, (_, k) => [k + 1, Math.floor(random() * k), 1]);
    expect(analyze(symmetric(n, tree)).size.nonzeros).toBe(2 * n - 1);
    const arrow = Array.from({ length: 2 * n }, (_, k) => [k % 2, k >> 1, 1]);
    expect(analyze(symmetric(n, arrow)).size.nonzeros).toBe(3 * n - 3);
    expect(analyze(grid(100)).size.nonzeros).toBeLessThan(100 ** 3 / 4);
  });

  it("dissects a graph when the factorizations repay it, also one in pieces with a dense node", () => {
    const random = seededRandom(4);
    const n = 16 ** 3;
    const hub = Array.from({ length: n }, (_, k) => [k, n + 300, 0.01]);
    for (const K of [symmetric(n, cube(16)), symmetric(n + 301, [...cube(16), ...hub])]) {
      const [once, often] = [1, 1000].map((uses) => analyze(K, undefined, uses));
      expect(often.size.operations).toBeLessThan(0.9 * once.size.operations);
      const ldl = new SparseLDL(K, often);
      const diagonal = quasiDefiniteDiagonal(K, random);
      ldl.factorize(diagonal);
      expect(residual(K, diagonal, ldl, random)).toBeLessThan(1e-10);
    }
  });

  it("orders a wide matrix by its normal equations, and keeps a dense column out of them", () => {
    // 400 rows in a ring, each joined to the next by 30 columns, and one column in all of them.
    const [m, n] = [400, 12_000];
    const entries = Array.from({ length: m }, (_, i) => [i, m + n, 1]);
    for (let j = 0; j < n; j++) entries.push([j % m, m + j, 1], [(j + 1) % m, m + j, -1]);
    expect(analyze(symmetric(m + n + 1, entries)).size.nonzeros).toBeLessThan(3 * n + 4 * m);
  });

  it("gives the same bits without WebAssembly", async () => {
    const random = seededRandom(5);
    const K = symmetric(301, randomEntries(301, 1500, random));
    const diagonal = quasiDefiniteDiagonal(K, random);
    const solveWith = (Factors) => {
      const [ldl, x] = [new Factors(K), diagonal.slice()];
      ldl.factorize(diagonal);
      ldl.solve(x);
      return x;
    };
    const expected = solveWith(SparseLDL);
    vi.resetModules();
    vi.stubGlobal("WebAssembly", undefined);
    try {
      expect(solveWith((await import("./internal.js")).SparseLDL)).toEqual(expected);
    } finally {
      vi.unstubAllGlobals();
      // Later test files share the modules, and this copy has learnt that there is no WebAssembly.
      vi.resetModules();
    }
  });

  it("replaces a pivot of the wrong sign", () => {
    const K = symmetric(2, [[0, 1, 2]]);
    const ldl = new SparseLDL(K, analyze(K));
    ldl.factorize(Float64Array.of(1, 1));
    expect(ldl.replacedPivots).toBe(1);
  });

  it("refuses a factor too large to hold, and gives its size", () => {
    const K = symmetric(40_000, randomEntries(40_000, 280_000, seededRandom(3)));
    const analysis = analyze(K);
    expect(sizeRefusal(analysis.size)).toMatch(/\d+ nonzeros in [\d.]+ GB/);
    expect(() => new SparseLDL(K, analysis)).toThrow(/above the limit/);
  });

  it("stops when asked, and then has no factors", () => {
    const K = grid(250);
    const budget = new Budget({ shouldStop: () => true });
    expect(analyze(K, budget)).toBe("stopped");
    const ldl = new SparseLDL(K, analyze(K));
    expect(ldl.factorize(new Float64Array(K.cols).fill(4), budget)).toBe("stopped");
    expect(() => ldl.solve(new Float64Array(K.cols))).toThrow(/factorize first/);
    expect(() => ldl.factorize(new Float64Array(3))).toThrow(/62500 entries/);
  });
});

describe("testConvexity", () => {
  const test = (H, more = {}) => testConvexity(validate({ H, ...more }));

  /** F'F − shift·I for a random F, with its variables scaled over eight decades. */
  function gram(n, rank, shift) {
    const random = seededRandom(n + rank);
    const F = Array.from({ length: n }, () => Array.from({ length: rank }, () => random() - 0.5));
    const scale = F.map((f) => 10 ** (8 * random() - 4) / Math.hypot(...f));
    const entry = (i, j) => F[i].reduce((sum, f, k) => sum + f * F[j][k], 0) * scale[i] * scale[j];
    return F.map((_, i) => F.map((_, j) => entry(i, j) * (i === j ? 1 - shift : 1)));
  }

  it.each([6, 100])("tells the four cases apart at order %d", (n) => {
    expect(test(gram(n, 2 * n, 0))).toEqual({ convex: true, definite: true });
    expect(test(gram(n, n / 2, 0))).toEqual({ convex: true, definite: false });
    expect(test(gram(n, n / 2, 1e-6))).toMatchObject({ convex: true, warning: expect.any(String) });
    expect(test(gram(n, n / 2, 1e-3))).toEqual({ convex: false, definite: false });
  });

  it("tells them apart in a large sparse matrix", () => {
    // The square of the second difference on a ring, which is singular and not dominant.
    const ring = (shift) => {
      const row = (i) =>
        Array.from(
          { length: 200 },
          (_, j) => [6 + shift, -4, 1][Math.min((i - j + 200) % 200, (j - i + 200) % 200)] ?? 0,
        );
      return Array.from({ length: 200 }, (_, i) => row(i));
    };
    expect(test(ring(1e-6))).toEqual({ convex: true, definite: true });
    expect(test(ring(0))).toEqual({ convex: true, definite: false });
    expect(test(ring(-1e-5)).warning).toMatch(/wrong sign/);
    expect(test(ring(-1e-3)).convex).toBe(false);
  });

  it("reads the diagonal, the sense and the form of H", () => {
    expect(test([[2]])).toEqual({ convex: true, definite: true });
    expect(test([[2]], { c: [1, 1] })).toEqual({ convex: true, definite: false });
    expect(test([[2]], { sense: "maximize" }).convex).toBe(false);
    expect(test([[-2]], { sense: "maximize" }).definite).toBe(true);
    expect(test({ rows: 2, cols: 2, data: [0, 1e-6, 1e-6, 1] }).convex).toBe(false);
    expect(test({ rows: 2, cols: 2, data: [0, 1e-9, 1e-9, 1] }).warning).toMatch(/wrong sign/);
    expect(test({ factor: [[1, 2]] }).convex).toBe(true);
    expect(test({ factor: [[1, 2]] }, { sense: "maximize" }).convex).toBe(false);
  });
});
