// Making a buffer takes as long as an iteration of a small solve, so vectors are made together.

/** V8 keeps an array of up to this many doubles in its own heap, with no buffer unless a view asks for one. */
export const UNBUFFERED_LENGTH = 8;

/** `count` vectors of zeros, in at most one buffer. */
export function zeroVectors(count: number, length: number): Float64Array[] {
  const buffer = length > UNBUFFERED_LENGTH ? new ArrayBuffer(8 * count * length) : undefined;
  const vectors: Float64Array[] = [];
  for (let k = 0; k < count; k++)
    vectors.push(
      buffer ? new Float64Array(buffer, 8 * k * length, length) : new Float64Array(length),
    );
  return vectors;
}
