// Bytes → text. What leaves here has no byte-order mark, and ends its lines with "\n" alone.
import { QpError } from "@qp/core";
import { MAX_FILE_SIZE } from "../limits.js";
import { gunzip, isGzip } from "./gzip.js";
import { decodePlainly } from "./plain-decoder.js";

/** How other packed files begin, in Latin-1. */
const ARCHIVES = { zip: "PK\x03\x04", bzip2: "BZh", xz: "\xfd7zXZ", zstd: "(\xb5/\xfd" };

/**
 * The text of a file: unpacked if it is gzip; decoded from UTF-8, UTF-16 or Latin-1; with no
 * byte-order mark, and with "\n" at the ends of its lines.
 */
export function decodeText(source: string | Uint8Array | ArrayBuffer): string {
  const content = typeof source === "string" ? source : asBytes(source);
  if (content.length > MAX_FILE_SIZE) {
    throw new QpError("too-large", `The file is larger than the limit of ${MAX_FILE_SIZE} bytes.`);
  }
  const decoded = typeof content === "string" ? content : decode(unpack(content));
  // Old systems end a file with Ctrl-Z, or pad it with zeros.
  let end = decoded.length;
  while (decoded[end - 1] === "\x1a" || decoded[end - 1] === "\0") end--;
  const text = decoded.slice(decoded.startsWith("\ufeff") ? 1 : 0, end);
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

function asBytes(source: unknown): Uint8Array {
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  // Unlike instanceof, the tag also knows a buffer that was made in another realm.
  if (Object.prototype.toString.call(source) === "[object ArrayBuffer]") {
    return new Uint8Array(source as ArrayBuffer);
  }
  throw new QpError("wrong-type", "A file must be given as a string or as bytes.");
}

function unpack(bytes: Uint8Array): Uint8Array {
  const head = String.fromCharCode(...bytes.subarray(0, 8));
  for (const [archive, signature] of Object.entries(ARCHIVES)) {
    if (!head.startsWith(signature)) continue;
    throw new QpError("unsupported", `This is a ${archive} file; unpack it, or use gzip.`);
  }
  return isGzip(bytes) ? gunzip(bytes) : bytes;
}

function decode(bytes: Uint8Array): string {
  const encoding = wideEncoding(bytes);
  if (typeof TextDecoder === "undefined") return decodePlainly(bytes, encoding);
  if (encoding !== undefined) return new TextDecoder(encoding).decode(bytes);
  // The strict decoder needs three times the memory, so it is asked only when there is doubt.
  const text = new TextDecoder().decode(bytes);
  if (!text.includes("\ufffd")) return text;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return new TextDecoder("latin1").decode(bytes.subarray(marked ? 3 : 0));
  }
}

/** Every format starts with an ASCII character, so unmarked UTF-16 shows by its zero byte. */
function wideEncoding([first, second, third, fourth]: Uint8Array):
  "utf-16le" | "utf-16be" | undefined {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    throw new QpError("unsupported", "The file is binary or UTF-32; save it as UTF-8 text.");
  }
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return undefined;
}
