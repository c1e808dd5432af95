// Carries cuts over to a model that presolve derived from theirs. There they are cuts again, which can be
// deleted, and not rows. The term of a variable that has gone is replaced by its least value.
import type { SearchModel } from "../search-model.js";
import type { Row } from "./row.js";
import { CUT_ROUNDING } from "./safe-cut.js";

/** The cuts of another tree. */
export interface InheritedCuts {
  /** The model that they speak of, within the tree's global bounds. */
  model: SearchModel;
  cuts: Row[];
  /** The objective of the root before any cuts; NaN if the next root is another. */
  uncutObjective: number;
}

export function cutsFor(model: SearchModel, { model: old, cuts }: InheritedCuts): Row[] {
  const place = model.placesOf(old);
  const carried: Row[] = [];
  for (const cut of cuts) {
    const [index, values]: number[][] = [[], []];
    let [side, terms] = [cut.upper, 0];
    cut.index.forEach((j, p) => {
      const a = cut.values[p];
      if (place[j] >= 0) {
        index.push(place[j]);
        values.push(a);
        return;
      }
      const least = a * (a > 0 ? old.problem.lower[j] : old.problem.upper[j]);
      side -= least;
      if (!Number.isInteger(least)) terms += Math.abs(least);
    });
    if (index.length === 0 || !(side < Infinity)) continue;
    const upper = side + CUT_ROUNDING * terms;
    carried.push({
      index: Int32Array.from(index),
      values: Float64Array.from(values),
      lower: -Infinity,
      upper,
      isTangent: cut.isTangent,
    });
  }
  return carried;
}
