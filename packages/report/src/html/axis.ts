// An axis of a plot: round ticks that cover a range, and where a value falls between its ends.
import { general } from "../text/numbers.js";

export interface Axis {
  ticks: { value: number; label: string }[];
  /** 0 at the first tick and 1 at the last. */
  fraction(value: number): number;
}

const INTERVALS = 5;
/** A range narrower than this fraction of its values is rounding error, and is drawn as flat. */
const FLAT = 1e-10;

/** Ticks at multiples of 1, 2 or 5 times a power of ten, and at least `leastStep` apart. */
export function linearAxis(low: number, high: number, leastStep = 0): Axis {
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (high - low <= FLAT * size) {
    const margin = size / 10 || 1;
    [low, high] = [low === 0 ? 0 : low - margin, high + margin];
  }
  const rough = Math.max(leastStep, high / INTERVALS - low / INTERVALS);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  const digits = String(Math.max(-first, last)).length + 1;
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, k) => {
      const value = (first + k) * step;
      return { value, label: general(value, digits) };
    }),
    fraction: (value) => (value / step - first) / (last - first),
  };
}

/** Ticks at powers of ten. */
export function logarithmicAxis(low: number, high: number): Axis {
  const least = Math.floor(Math.log10(low));
  const exponents = linearAxis(least, Math.max(least + 1, Math.log10(high)), 1);
  return {
    ticks: exponents.ticks.map(({ value }) => ({
      value: 10 ** value,
      label: general(10 ** value, 1),
    })),
    fraction: (value) => exponents.fraction(Math.log10(value)),
  };
}
