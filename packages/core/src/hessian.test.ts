import { expect, test } from "vitest";
import { Hessian, validate } from "./internal.js";

const hessianOf = (H) => new Hessian(validate({ H }).H);
const operator = (multiply) => hessianOf({ size: 2, multiply });

test("a matrix, a factor and an operator are the same H", () => {
  const matrix = hessianOf([
    [1, 2],
    [2, 13],
  ]);
  const others = [
    hessianOf({
      factor: [
        [1, 2],
        [0, 3],
        [0, 0],
      ],
    }),
    operator((x, out) => out.set([x[0] + 2 * x[1], 2 * x[0] + 13 * x[1]])),
  ];
  for (const hessian of [matrix, ...others]) {
    const out = Float64Array.of(9, 9, 9);
    hessian.multiply(Float64Array.of(1, -1, 5), out);
    expect([...out]).toEqual([-1, -11, 9]);
    expect(hessian.matrix()).toEqual(matrix.matrix());
  }
});

test("an operator is told the count and the unit vector, and may stop", () => {
  const calls = [];
  const hessian = operator((x, out, { count, unit, stop }) => {
    calls.push([count, unit]);
    out.set(x);
    if (count === 3) stop();
  });
  hessian.matrix();
  expect(hessian.stopped).toBe(false);
  hessian.multiply(Float64Array.of(1, 1), new Float64Array(2));
  expect(calls).toEqual([
    [1, 0],
    [2, 1],
    [3, -1],
  ]);
  expect(hessian.stopped).toBe(true);
});

test("an operator cannot change the solver's x, and its NaN is an error", () => {
  const x = Float64Array.of(1, 2);
  operator((v) => v.fill(7)).multiply(x, new Float64Array(2));
  expect([...x]).toEqual([1, 2]);
  expect(() => operator((_, out) => out.fill(NaN, 1)).matrix()).toThrow(/NaN in out\[1\]/);
});
