// Families of variables, indexed by a count or by keys in one or more dimensions.
import { QpError, type Vector } from "@qp/core";
import { quote, show } from "@qp/core/internal";
import type { Column } from "./content.js";
import type { Variable } from "./expression.js";

type Key = string | number;

/** A list of keys, or one list for each dimension. */
export type Keys = readonly Key[] | readonly (readonly Key[])[];

/** Variables by key, as in `x.ann` or `x[nurse][day]`. */
export type Keyed<K extends Keys> = K extends readonly Key[]
  ? Record<K[number], Variable>
  : Nested<K>;

type Nested<K> = K extends readonly [infer First extends readonly Key[], ...infer Rest]
  ? Record<First[number], Nested<Rest>>
  : Variable;

/** A bound for all the variables, or a function that gives it from the keys of each. */
export type KeyedBound<K extends Keys> = number | ((...keys: KeysOfOne<K>) => number);

type KeysOfOne<K extends Keys> = K extends readonly Key[]
  ? [K[number]]
  : { -readonly [D in keyof K]: K[D] extends readonly (infer One)[] ? One : never };

export type Side = number | Vector | ((...keys: never) => number) | undefined;

/** The variables of a family in order, and how to arrange them once they are made. */
export interface Family {
  columns: Column[];
  arrange(variables: Variable[]): unknown;
}

export function familyOf(name: string, shape: number | Keys, lower: Side, upper: Side): Family {
  const dimensions = dimensionsOf(name, shape);
  const tuples = dimensions.reduce<Key[][]>(
    (heads, keys) => heads.flatMap((head) => keys.map((key) => [...head, key])),
    [[]],
  );
  if ([lower, upper].some((side) => typeof side === "object" && side?.length !== tuples.length)) {
    const message = `The bounds of ${quote(name)} must have ${tuples.length} entries.`;
    throw new QpError("wrong-length", message);
  }
  const at = (side: Side, k: number, none: number): number => {
    if (typeof side === "function") return side(...(tuples[k] as never));
    const bound = typeof side === "object" ? side[k] : side;
    return bound === undefined ? none : bound;
  };
  return {
    columns: tuples.map((keys, k) => ({
      name: `${name}_${keys.join("_")}`,
      lower: at(lower, k, -Infinity),
      upper: at(upper, k, Infinity),
    })),
    arrange(variables) {
      let next = 0;
      const nest = (d: number): unknown =>
        d === dimensions.length
          ? variables[next++]
          : Object.fromEntries(dimensions[d].map((key) => [key, nest(d + 1)]));
      return typeof shape === "number" ? variables : nest(0);
    },
  };
}

function dimensionsOf(name: string, shape: number | Keys): (readonly Key[])[] {
  if (!Array.isArray(shape)) {
    if (Number.isInteger(shape) && (shape as number) >= 0) return [[...Array(shape).keys()]];
    const message = `The count of ${quote(name)} must be a whole number, at least 0, or an array of keys.`;
    throw new QpError("out-of-range", message);
  }
  const dimensions: unknown[] = shape.some(Array.isArray) ? shape : [shape];
  for (const keys of dimensions) {
    if (!Array.isArray(keys)) {
      const message = `Each dimension of ${quote(name)} must be an array of keys, but one is ${show(keys)}.`;
      throw new QpError("wrong-type", message);
    }
    for (const key of keys) {
      if (typeof key === "string" || Number.isFinite(key)) continue;
      const message = `A key of ${quote(name)} must be a string or a number, but one is ${show(key)}.`;
      throw new QpError("wrong-type", message);
    }
  }
  return dimensions as Key[][];
}
