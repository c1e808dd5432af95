// Decimal numbers, correctly rounded and read in place. When the digits make an integer below 2⁵³
// and the power of ten is at most 10²², both are exact and one operation rounds (Clinger, 1990).
import { isDigit, MINUS, PLUS, POINT, ZERO } from "./characters.js";

const POWERS_OF_TEN = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22,
];

const LOWER_CASE = 32;
const LETTER_D = 100;
const LETTER_E = 101;

/** The value of text[start, end), such as `-.5`, `1.e+3`, `1D3` or `Inf`; NaN if it is no number. */
export function parseNumber(text: string, start: number, end: number): number {
  let p = start;
  const sign = text.charCodeAt(p) === MINUS ? -1 : 1;
  if (sign < 0 || text.charCodeAt(p) === PLUS) p++;

  const first = p;
  let point = -1;
  let digits = 0;
  for (; p < end; p++) {
    const code = text.charCodeAt(p);
    if (isDigit(code)) digits = 10 * digits + (code - ZERO);
    else if (code === POINT && point < 0) point = p;
    else break;
  }
  if (p - first === (point < 0 ? 0 : 1)) {
    return /^inf(inity)?$/i.test(text.slice(first, end)) ? sign * Infinity : NaN;
  }

  const exponent = p < end ? parseExponent(text, p, end) : 0;
  if (Number.isNaN(exponent)) return NaN;
  const power = point < 0 ? exponent : exponent - (p - point - 1);
  if (digits <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS_OF_TEN.length) {
    return sign * (power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power]);
  }
  const isFortran = p < end && (text.charCodeAt(p) | LOWER_CASE) === LETTER_D;
  const literal = text.slice(start, end);
  return Number(isFortran ? literal.replace(/d/i, "e") : literal);
}

function parseExponent(text: string, start: number, end: number): number {
  const letter = text.charCodeAt(start) | LOWER_CASE;
  if (letter !== LETTER_E && letter !== LETTER_D) return NaN;
  let p = start + 1;
  const sign = text.charCodeAt(p) === MINUS ? -1 : 1;
  if (sign < 0 || text.charCodeAt(p) === PLUS) p++;
  if (p >= end) return NaN;
  let exponent = 0;
  for (; p < end; p++) {
    const code = text.charCodeAt(p);
    if (!isDigit(code)) return NaN;
    exponent = 10 * exponent + (code - ZERO);
  }
  return sign * exponent;
}
