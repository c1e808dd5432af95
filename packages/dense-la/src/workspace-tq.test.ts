import { seededRandom } from "@qp/core/internal";
import { expectClose } from "@qp/testing";
import { expect, it } from "vitest";
import { ThinQR, WorkspaceTQ, Workspace, type KernelSet } from "./internal.js";

const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, v, k) => sum + v * b[k], 0);

function setUp(n: number, kernelSet: KernelSet) {
  const space = new Workspace(ThinQR.size(n, n) + WorkspaceTQ.size(n) + 3 * (n + 1), kernelSet);
  const random = seededRandom(n);
  const draw = () => Float64Array.from({ length: n }, () => 2 * random() - 1);
  const [u, v, w] = [0, 1, 2].map(() => space.vector(n));
  return { space, range: new ThinQR(space, n, n), random, draw, u, v, w };
}

it.each([
  [9, "simd"],
  [22, "simd"],
  [9, "portable"],
] as const)(
  "keeps W(Z Y) = (0 T) through 400 updates of every kind, for n = %i on %s kernels",
  (n, kernelSet) => {
    const { space, range, random, draw, u, v, w } = setUp(n, kernelSet);
    const tq = new WorkspaceTQ(space, range, n);
    const W: Float64Array[] = [];
    const fixed = new Set([1, 4]);
    tq.reset((j) => !fixed.has(j));
    for (let update = 0; update < 400; update++) {
      const [j, choice] = [Math.floor(n * random()), random()];
      if (choice < 0.5 && fixed.delete(j)) {
        u.set(W.map((row) => row[j]));
        tq.release(j, u);
      } else if (choice < 0.4 && tq.nullity > 0) {
        tq.reduceUnit(j, w);
        tq.fix(j, w);
        fixed.add(j);
      } else if (choice < 0.75 && tq.nullity > 0) {
        W.push(draw());
        u.set(W[W.length - 1]);
        tq.reduce(u, tq.nullity, w);
        tq.addRow(u, w);
      } else if (W.length > 0) {
        tq.removeRow(j % W.length);
        W.splice(j % W.length, 1);
      }

      expect(tq.nullity).toBe(n - fixed.size - W.length);
      const Z = Array.from({ length: tq.nullity }, (_, k) => (tq.nullVector(k, v), v.slice()));
      Z.forEach((z, k) => {
        expectClose(
          Z.map((other) => dot(z, other)),
          Z.map((_, l) => Number(k === l)),
          1e-13,
        );
        expectClose(
          W.map((row) => dot(row, z)),
          W.map(() => 0),
          1e-12,
        );
      });
      const r = draw().slice(0, W.length);
      u.set(r);
      tq.solve(u, v);
      expectClose(
        W.map((row) => dot(row, v)),
        r,
        1e-9,
      );
      expect([...fixed].every((f) => v[f] === 0)).toBe(true);
      v.set(v.map((_, i) => W.reduce((sum, row, t) => sum + r[t] * row[i], 0)));
      tq.solveTransposed(v, u);
      expectClose(u.slice(0, W.length), r, 1e-9);
    }
  },
);

it("orthogonalizes a nearly dependent vector to full accuracy", () => {
  const { range, draw, v, w } = setUp(11, "simd");
  const first = draw();
  for (const vector of [first, draw(), draw().map((entry, j) => first[j] + 1e-9 * entry)]) {
    v.set(vector);
    const length = Math.sqrt(range.orthogonalize(v.address, dot(v, v), w.address));
    range.append(w, length, 1 / length, v.address);
  }
  v.set(v.map((entry) => entry / range.diagonal(2)));
  range.project(v.address, w.address);
  expectClose(w.slice(0, 3), [0, 0, 1], 1e-14);
});
