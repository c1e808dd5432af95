// The greatest common divisor of numbers that are, up to rounding, fractions with small denominators.

const LARGEST_DENOMINATOR = 1e6;
/** Beyond this, a product with a denominator is too likely to be whole by rounding alone. */
const LARGEST_NUMERATOR = 1e11;
/** A product counts as whole when it is this near, relatively: a few roundings, and no more. */
const WHOLE = 1e-14;
/** Nor may it be further off than this, however large it is. */
const MOST_ERROR = 1e-8;

function gcd(a: number, b: number): number {
  while (b > 0) [a, b] = [b, a % b];
  return a;
}

/** The least q for which q·value is whole, by continued fractions; Infinity if none is small. */
function denominator(value: number, nearness: number): number {
  let [previous, q, rest] = [0, 1, value];
  while (q <= LARGEST_DENOMINATOR) {
    const error = Math.abs(q * value - Math.round(q * value));
    if (error <= Math.min(nearness * q * value, MOST_ERROR)) return q;
    rest = 1 / (rest - Math.floor(rest));
    [previous, q] = [q, Math.floor(rest) * q + previous];
  }
  return Infinity;
}

/**
 * The largest number of which every value is a multiple; 0 if there is none, or all are zero. The
 * values may be off by the fraction `nearness`.
 */
export function commonDivisor(values: Iterable<number>, nearness = WHOLE): number {
  let scale = 1;
  for (const value of values) {
    if (!Number.isInteger(value)) scale *= denominator(Math.abs(value) * scale, nearness);
    if (scale > LARGEST_DENOMINATOR) return 0;
  }
  let divisor = 0;
  for (const value of values) {
    const numerator = Math.round(Math.abs(value) * scale);
    if (numerator > (scale === 1 ? Number.MAX_SAFE_INTEGER : LARGEST_NUMERATOR)) return 0;
    if (divisor !== 1) divisor = gcd(numerator, divisor);
  }
  return divisor / scale;
}
