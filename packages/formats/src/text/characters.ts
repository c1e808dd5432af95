// The character codes that the scanners share.

export const NEWLINE = 10;
export const SPACE = 32;
export const PLUS = 43;
export const MINUS = 45;
export const POINT = 46;
export const ZERO = 48;

export function isDigit(code: number): boolean {
  return code >= ZERO && code <= ZERO + 9;
}

/** A space, a tab, a form feed, a no-break space, or the Ctrl-Z that ends a DOS file. */
export function isBlank(code: number): boolean {
  if (code > SPACE) return code === 0xa0;
  return code === SPACE || code === 9 || code === 12 || code === 26;
}
