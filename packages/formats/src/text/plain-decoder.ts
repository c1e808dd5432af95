// Bytes → text where there is no TextDecoder, as under Jest's jsdom.

/** A call takes only so many arguments. */
const UNITS_PER_CALL = 8192;

/** UTF-16 of the given byte order; or else UTF-8, and Latin-1 if the bytes are not valid UTF-8. */
export function decodePlainly(bytes: Uint8Array, wide?: "utf-16le" | "utf-16be"): string {
  if (wide !== undefined) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const unit = (_: number, k: number): number => view.getUint16(2 * k, wide === "utf-16le");
    return textOf(new Uint16Array(bytes.length >> 1).map(unit));
  }
  const latin1 = textOf(bytes).replace(/^\xef\xbb\xbf/, "");
  const escaped = (byte: string): string => `%${byte.charCodeAt(0).toString(16)}`;
  try {
    // The escapes of a URI are UTF-8, and its decoder refuses any that are invalid.
    return latin1.replace(/[\x80-\xff]+/g, (run) => decodeURIComponent(run.replace(/./g, escaped)));
  } catch {
    return latin1;
  }
}

function textOf(units: Uint8Array | Uint16Array): string {
  let text = "";
  for (let start = 0; start < units.length; start += UNITS_PER_CALL) {
    text += String.fromCharCode(...units.subarray(start, start + UNITS_PER_CALL));
  }
  return text;
}
