// Numbers as text. A figure that is unknown (undefined or NaN) is blank, never a guess.

type Figure = number | undefined;

const known = (value: Figure): value is number => value !== undefined && !Number.isNaN(value);
const infinite = (value: number): string => (value > 0 ? "inf" : "-inf");

/** As in -1.25e+03, with `decimals` after the point, or fewer if it would not fit in `width`. */
export function scientific(value: Figure, decimals: number, width = Infinity): string {
  if (!known(value)) return "";
  if (!Number.isFinite(value)) return infinite(value);
  const text = value.toExponential(decimals).replace(/e([+-])(\d)$/, "e$10$2");
  return text.length > width && decimals > 0 ? scientific(value, decimals - 1, width) : text;
}

/** At most `digits` significant digits with no trailing zeros, in plain notation unless extreme. */
export function general(value: Figure, digits: number): string {
  if (!known(value)) return "";
  if (!Number.isFinite(value)) return infinite(value);
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-4 && size < 10 ** Math.max(digits, 6)))
    return String(Number(value.toPrecision(digits)));
  return scientific(value, digits - 1).replace(/\.?0*e/, "e");
}

/** A bound this near zero is what rounding error leaves of it, and is within the absolute gap of any search. */
const ZERO_BOUND = 1e-10;

/** The bound of a search, with 0 for one that is negligible beside the objective, or beside 1 if there is none. */
export function boundText(bound: number, objective: number, digits: number): string {
  const unit = Number.isFinite(objective) && objective !== 0 ? Math.min(1, Math.abs(objective)) : 1;
  return general(Math.abs(bound) < ZERO_BOUND * unit ? 0 : bound, digits);
}

/** A count in full, or as in 1234k or 12M if it would not fit in `width`. */
export function whole(value: Figure, width = Infinity): string {
  if (!known(value)) return "";
  let text = String(value);
  for (let k = 0; k < 4 && text.length > width; k++)
    text = `${Math.round(value / 1000 ** (k + 1))}${"kMGT"[k]}`;
  return text;
}

/** As in 12,345. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** As in "1 row" and "1,200 rows". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** A fraction as a percentage of three digits, in at most nine characters. */
export function percent(fraction: Figure): string {
  return known(fraction) && Number.isFinite(fraction)
    ? `${general(100 * fraction, 3).replace(/\.\d+e/, "e")}%`
    : "";
}

/** As in "3.2 ms", "12.5 s" and "4 min 10 s". */
export function duration(seconds: number): string {
  if (seconds < 0.9995) return `${general(1000 * seconds, seconds < 0.1 ? 2 : 3)} ms`;
  if (seconds < 120) return `${general(seconds, 3)} s`;
  const rounded = Math.round(seconds);
  return `${Math.floor(rounded / 60)} min ${rounded % 60} s`;
}
