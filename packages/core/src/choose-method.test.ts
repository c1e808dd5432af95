import { expect, test } from "vitest";
import { chooseMethods, chooseNodeMethod, validate } from "./internal.js";

const fits = () => true;
const smallQP = validate({ H: [[2]], A: [[1e9]], rowUpper: [1], integer: [0] });

test("the nodes of a small QP are dense, whatever the size of its numbers", () => {
  expect(chooseNodeMethod(smallQP, {}, fits)).toBe("dense");
  expect(chooseNodeMethod(smallQP, {}, () => false)).toBe("sparse");
  expect(chooseNodeMethod(validate({ c: [1] }), {}, fits)).toBe("sparse");
});

test.each([{ search: "classic" }, { cuts: true }])("%o takes the sparse solver", (settings) => {
  expect(chooseNodeMethod(smallQP, settings, fits)).toBe("sparse");
  expect(chooseNodeMethod(smallQP, { ...settings, method: "dense" }, fits)).toBe("dense");
});

test.each([{ crashOption: 0 }, { scaleOption: 1 }, { luFactorTolerance: 10 }, { partialPrice: 2 }])(
  "%o takes the sparse solver, in a search or not, even beside settings of the dense one",
  (sparse) => {
    const settings = { ...sparse, minimizeInfeasibility: true, feasibilityIterationLimit: 9 };
    expect(chooseNodeMethod(smallQP, settings, fits)).toBe("sparse");
    expect(chooseMethods(smallQP, settings, fits)[0]).toBe("sparse");
  },
);
