import { expect, test } from "vitest";
import { extremeEigenvalues } from "./internal.js";

const diagonal = (entry) => (x, out) => x.forEach((value, j) => (out[j] = entry(j) * value));

test("is exact once the steps span an invariant subspace", () => {
  const { least, greatest } = extremeEigenvalues(
    900,
    50,
    diagonal((j) => [-3, 0, 7][j % 3]),
  );
  expect(least).toBeCloseTo(-3, 9);
  expect(greatest).toBeCloseTo(7, 9);
  expect(extremeEigenvalues(4, 9, (_, out) => out.fill(0)).least).toBeCloseTo(0, 15);
});

test("stays inside the spectrum long after orthogonality is lost", () => {
  const { least, greatest } = extremeEigenvalues(
    40,
    400,
    diagonal((j) => (j === 0 ? 0 : 10 ** (-j / 4))),
  );
  expect(least).toBeGreaterThan(-1e-12);
  expect(greatest).toBeCloseTo(10 ** -0.25, 11);
});
