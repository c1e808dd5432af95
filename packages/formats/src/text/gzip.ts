// Unpacks gzip. fflate's one-call form allocates the size that the file declares, and neither form
// tests the checksum. So the data is streamed in small pieces under a limit, and checked here.
import { QpError } from "@qp/core";
import { Gunzip } from "fflate";
import { MAX_FILE_SIZE } from "../limits.js";

/** Deflate can do no more. */
const MOST_EXPANSION = 1032;
/** A piece of this size overshoots the limit by 16 MB. */
const PIECE = 2 ** 14;
/** So much input without output is no real file, and fflate would copy it again at each piece. */
const LONGEST_SILENCE = 2 ** 18;
/** Each member ends with its CRC-32 and its length. */
const TRAILER = 8;

/** Where a member of the archive ends, in the packed and in the unpacked bytes. */
interface MemberEnd {
  packed: number;
  unpacked: number;
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function gunzip(packed: Uint8Array): Uint8Array {
  if (packed.length < 2 * TRAILER) throw damaged("no data");
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  const declared = view.getUint32(packed.length - 4, true);
  if (declared > MAX_FILE_SIZE && declared <= MOST_EXPANSION * packed.length) {
    throw new QpError(
      "too-large",
      `The gzip file declares more than ${MAX_FILE_SIZE} bytes; it is too large, or cut short.`,
    );
  }
  const { pieces, ends, size } = inflate(packed);
  const bytes = new Uint8Array(size);
  let start = 0;
  for (const piece of pieces) {
    bytes.set(piece, start);
    start += piece.length;
  }
  const table = crcTable();
  start = 0;
  for (const end of ends) {
    const crc = crc32(bytes.subarray(start, end.unpacked), table);
    if (crc !== view.getInt32(end.packed - TRAILER, true)) throw damaged("wrong checksum");
    start = end.unpacked;
  }
  return bytes;
}

function inflate(packed: Uint8Array): { pieces: Uint8Array[]; ends: MemberEnd[]; size: number } {
  const pieces: Uint8Array[] = [];
  const ends: MemberEnd[] = [];
  let size = 0;
  let silence = 0;
  const stream = new Gunzip((piece) => {
    if (piece.length === 0) return;
    pieces.push(piece);
    size += piece.length;
    silence = 0;
  });
  stream.onmember = (offset) => ends.push({ packed: offset, unpacked: size });
  for (let start = 0; start < packed.length; start += PIECE) {
    silence += PIECE;
    try {
      stream.push(packed.subarray(start, start + PIECE), start + PIECE >= packed.length);
    } catch (error) {
      throw damaged((error as Error).message);
    }
    if (silence > LONGEST_SILENCE) throw damaged("no data");
    if (size > MAX_FILE_SIZE) {
      throw new QpError("too-large", `The file unpacks to more than ${MAX_FILE_SIZE} bytes.`);
    }
  }
  ends.push({ packed: packed.length, unpacked: size });
  return { pieces, ends, size };
}

function damaged(cause: string): QpError {
  return new QpError("syntax", `The gzip file is damaged or cut short (${cause}).`);
}

function crcTable(): Int32Array {
  return new Int32Array(256).map((_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  });
}

function crc32(bytes: Uint8Array, table: Int32Array): number {
  let crc = -1;
  for (let p = 0; p < bytes.length; p++) crc = table[(crc ^ bytes[p]) & 0xff] ^ (crc >>> 8);
  return ~crc;
}
