import { seededRandom } from "@qp/core/internal";
import { expectClose } from "@qp/testing";
import { describe, expect, it } from "vitest";
import { Block, Workspace, type Kernels, type KernelSet } from "../internal.js";

const SIZES = [1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 31, 33, 64, 71, 261];

/** The same random data for either kernel set. S has a dominant diagonal, and x some zeros. */
function setUp(kernelSet: KernelSet, n: number) {
  const space = new Workspace(3 * Block.size(n + 3, n + 3) + 6 * n + 30, kernelSet);
  expect(space.kernelSet).toBe(kernelSet);
  const random = seededRandom(n);
  const [A, B, S] = [0, 1, 2].map(() => space.matrix(n + 3, n + 3));
  const [x, y, sweep] = [n + 3, n + 3, 2 * n + 6].map((length) => space.vector(length));
  for (const v of [A.data, B.data, S.data, x, y]) v.forEach((_, p) => (v[p] = 2 * random() - 1));
  for (let i = 0; i < n; i++) S.data[i * S.stride + i] = n + 1;
  for (let i = 0; i < n; i++) if (random() < 0.3) x[i] = 0;
  const addresses = { x: x.byteOffset, y: y.byteOffset, sweep: sweep.byteOffset };
  return { k: space.kernels, n, A, B, S, ld: A.stride, ...addresses, vectors: { x, y, sweep } };
}

type Data = ReturnType<typeof setUp>;

const CALLS: Record<keyof Kernels, (data: Data) => unknown> = {
  dot: ({ k, n, x, y }) => k.dot(n, x + 8, y),
  axpy: ({ k, n, x, y }) => k.axpy(n, 0.7, x, y + 8),
  scale: ({ k, n, x, y }) => k.scale(n, 0.7, x, y),
  clear: ({ k, n, y }) => k.clear(n, y + 8),
  listOutside({ k, n, A, x, y, B }) {
    const count = k.listOutside(n, x, y, A.address, B.address);
    return new Int32Array(B.data.buffer, B.address, count).reduce(
      (sum, j, p) => sum + (j + 1) * (p + 1),
      0,
    );
  },
  multiply: ({ k, n, A, ld, x, y }) => k.multiply(n + 1, n, A.at(n), -ld, x, y),
  addRows: ({ k, n, A, ld, x, y }) => k.addRows(n + 2, n, -2, A.at(0, 1), ld, x, y),
  rowNorms: ({ k, n, A, ld, y }) => k.rowNorms(n + 1, n, A.address, ld, y),
  isSymmetric({ k, n, B, ld }) {
    for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) B.data[i * ld + j] = B.data[j * ld + i];
    let count = k.isSymmetric(n, B.address, ld);
    for (let p = 0; p < Math.min(n, 14) * ld; p++) {
      B.data[p] *= 2;
      count += p * k.isSymmetric(n, B.address, ld);
      B.data[p] /= 2;
    }
    return count;
  },
  solveUpper: ({ k, n, S, ld, x }) => k.solveUpper(n, S.address, ld, x),
  solveUpperTransposed: ({ k, n, S, ld, x }) => k.solveUpperTransposed(n, S.address, ld, x),
  rotate: ({ k, n, x, y }) => k.rotate(n, x, y, 0.6, -0.8),
  annihilate: ({ k, n, x, y, sweep }) => k.annihilate(n, x, y, sweep),
  planSweep: ({ k, n, x, sweep }) => k.planSweep(n, x, sweep),
  sweepRows({ k, n, A, ld, x, sweep }) {
    k.planSweep(n, x, sweep);
    k.sweepRows(n, n + 1, A.address, ld, sweep);
  },
  sweepColumns({ k, n, S, ld, x, sweep }) {
    k.planSweep(n, x, sweep);
    k.sweepColumns(n, S.address, ld, sweep);
    k.retriangulate(n, n, S.address, ld, sweep);
  },
  removeColumn: ({ k, n, A, ld }) => k.removeColumn(n, A.address, ld, n >> 2),
  retriangulate: ({ k, n, S, ld, sweep }) => k.retriangulate(n, n + 2, S.address, ld, sweep),
  subtractProduct({ k, n, A, B, S, ld, y }) {
    k.subtractProduct(n + 1, n, n + 2, B.address, ld, y, S.address, ld, A.address, ld, 0);
    k.subtractProduct(n, n + 2, n, B.address, ld, 0, B.address, ld, S.address, ld, 1);
  },
  cholesky: ({ k, n, S, ld, sweep }) =>
    k.cholesky(k.cholesky(0, n >> 1, n, S.address, ld, sweep), n, n, S.address, ld, sweep),
};

/** All that a call may have changed, but for the scratch below the diagonal of S. */
function outcome(name: keyof Kernels, kernelSet: KernelSet, n: number): number[] {
  const data = setUp(kernelSet, n);
  const returned = Number(CALLS[name](data) ?? 0);
  const { A, S, ld, vectors } = data;
  const upper = S.data.filter((_, p) => p % ld >= Math.floor(p / ld));
  return [returned, ...A.data, ...upper, ...vectors.x, ...vectors.y, ...vectors.sweep];
}

describe("each SIMD kernel agrees with its portable twin", () => {
  it.each(Object.keys(CALLS) as (keyof Kernels)[])("%s", (name) => {
    for (const n of SIZES)
      expectClose(outcome(name, "simd", n), outcome(name, "portable", n), 1e-11);
  });
});

describe.each(["simd", "portable"] as const)("the %s factorization", (kernelSet) => {
  const n = 45;
  /** Entry (i, j) of R'R. */
  const product = ({ data, stride }: Block, i: number, j: number) =>
    Array.from({ length: i + 1 }, (_, k) => data[k * stride + i] * data[k * stride + j]).reduce(
      (s, term) => s + term,
    );

  it("cholesky multiplies back to its matrix", () => {
    const { k, S, ld, sweep } = setUp(kernelSet, n);
    const given = S.data.slice();
    expect(k.cholesky(0, n, n, S.address, ld, sweep)).toBe(n);
    for (let i = 0; i < n; i++) {
      for (let j = i; j < n; j++) expect(product(S, i, j)).toBeCloseTo(given[i * ld + j], 11);
    }
  });

  it("cholesky stops at the first pivot under its floor", () => {
    const { k, S, ld, sweep } = setUp(kernelSet, n);
    S.data[37 * ld + 37] = 0;
    expect(k.cholesky(0, n, n, S.address, ld, sweep)).toBe(37);
  });
});
