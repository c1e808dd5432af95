// Unpacks gzip. fflate's one-call form allocates the size that the file declares, and neither form
// tests the checksum. So the data is streamed in small pieces under a limit, and checked here.
import { QpError } from "@qp/core";
import { Gunzip } from "fflate";
import { Limit, MAX_FILE_SIZE } from "../limits.js";

/** Deflate can do no more. */
const MOST_EXPANSION = 1032;
/**
 * A long piece may overshoot the limit by 16 MB. fflate regrows its buffer for each megabyte of output
 * from one piece, and copies the rest of the piece at each member, so there the pieces are short.
 */
const LONG_PIECE = 2 ** 14;
const SHORT_PIECE = 2 ** 8;
const HEAVY_EXPANSION = 64;
const ALWAYS_KEPT = 2 ** 24;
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
  requireModestMembers(packed, view);
  // What goes beyond the declared size is only measured, until it is known to be within the limit.
  const kept = Math.max(Math.min(declared, MAX_FILE_SIZE), ALWAYS_KEPT);
  const pieces: [piece: Uint8Array, start: number][] = [];
  // Zeros may pad the file. Of those at its end, only the first can belong to the packed data.
  let zerosFrom = packed.length;
  while (packed[zerosFrom - 1] === 0) zerosFrom--;
  const unpadded = packed.subarray(0, zerosFrom + 1);
  const ends = inflate(unpadded, (piece, start) => {
    if (start + piece.length <= kept) pieces.push([piece, start]);
    else pieces.length = 0;
  });
  const bytes = new Uint8Array(ends[ends.length - 1].unpacked);
  if (bytes.length > kept) inflate(unpadded, (piece, start) => bytes.set(piece, start));
  for (const [piece, start] of pieces) bytes.set(piece, start);

  const table = crcTable();
  let start = 0;
  for (const end of ends) {
    const crc = crc32(bytes.subarray(start, end.unpacked), table);
    // The last trailer may itself end in zeros, so it is sought among them.
    const isLast = end === ends[ends.length - 1];
    const latest = isLast ? Math.min(zerosFrom + TRAILER + 1, packed.length) : end.packed;
    requireTrailer(view, isLast ? zerosFrom : end.packed, latest, crc, end.unpacked - start);
    start = end.unpacked;
  }
  return bytes;
}

/** Throws unless a trailer with this checksum and length ends somewhere from `earliest` to `latest`. */
function requireTrailer(
  view: DataView,
  earliest: number,
  latest: number,
  crc: number,
  length: number,
): void {
  let fault = "wrong checksum";
  for (let end = Math.max(earliest, TRAILER); end <= latest; end++) {
    if (crc !== view.getInt32(end - TRAILER, true)) continue;
    if (length === view.getUint32(end - 4, true)) return;
    fault = "wrong length";
  }
  throw damaged(fault);
}

/**
 * Adds up the sizes that the members declare, finding each by its header. Packed data looks like a
 * header once in 10¹¹ bytes, so it takes two finds to refuse a file.
 */
function requireModestMembers(packed: Uint8Array, view: DataView): void {
  let [members, size] = [1, 0];
  for (let p = packed.indexOf(0x1f, TRAILER); p >= 0; p = packed.indexOf(0x1f, p + 1)) {
    const isHeader =
      packed[p + 1] === 0x8b &&
      packed[p + 2] === 8 &&
      packed[p + 3] < 32 &&
      (packed[p + 8] & ~6) === 0 &&
      (packed[p + 9] < 20 || packed[p + 9] === 255);
    if (!isHeader) continue;
    size += view.getUint32(p - 4, true);
    if (++members > 2) requireWithinLimits(size, members);
  }
}

function requireWithinLimits(size: number, members: number): void {
  if (size > MAX_FILE_SIZE) {
    throw new QpError("too-large", `The file unpacks to more than ${MAX_FILE_SIZE} bytes.`);
  }
  if (members > Limit.members) {
    throw new QpError("too-large", `The gzip file has more than ${Limit.members} members.`);
  }
}

function inflate(
  packed: Uint8Array,
  take: (piece: Uint8Array, start: number) => void,
): MemberEnd[] {
  const ends: MemberEnd[] = [];
  let size = 0;
  const stream = new Gunzip((piece) => {
    if (piece.length > 0) take(piece, size);
    size += piece.length;
  });
  stream.onmember = (offset) => ends.push({ packed: offset, unpacked: size });
  for (let start = 0, length = SHORT_PIECE, silence = 0; start < packed.length;) {
    const [sizeBefore, membersBefore] = [size, ends.length];
    try {
      stream.push(packed.subarray(start, (start += length)), start >= packed.length);
    } catch (error) {
      throw damaged((error as Error).message);
    }
    silence = size > sizeBefore ? 0 : silence + length;
    if (silence > LONGEST_SILENCE) throw damaged("no data");
    requireWithinLimits(size, ends.length + 1);
    const isHeavy = size - sizeBefore > HEAVY_EXPANSION * length || ends.length > membersBefore;
    length = isHeavy ? SHORT_PIECE : LONG_PIECE;
  }
  return [...ends, { packed: packed.length, unpacked: size }];
}

function damaged(cause: string): QpError {
  return new QpError(
    "syntax",
    `The gzip file is damaged or cut short, or has other bytes after it (${cause}).`,
  );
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
