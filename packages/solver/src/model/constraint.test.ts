import { expect, test } from "vitest";
import { Model } from "./index.js";

test("a copy of a constraint has its index, as the model now stands", () => {
  const model = new Model();
  const x = model.variable("x");
  const [first, second] = [model.constrain("a", x.atMost(1)), model.constrain("b", x.atLeast(0))];
  expect({ ...second }).toMatchObject({ name: "b", index: 1 });
  model.remove(first);
  expect([{ ...first }.index, { ...second }.index]).toEqual([-1, 0]);
});
