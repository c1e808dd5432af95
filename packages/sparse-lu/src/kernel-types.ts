// The types of the kernels, which are compiled both as TypeScript and as AssemblyScript. In the
// second form no index is checked, and a local variable that starts as 0 is an `Int` unless it is
// declared `Real`.

/** An array of doubles. */
export type Doubles = Float64Array;
/** An array of 32-bit integers. */
export type Ints = Int32Array;
/** An array of signed bytes. */
export type Bytes = Int8Array;
/** A 32-bit integer. */
export type Int = number;
/** A double. */
export type Real = number;
