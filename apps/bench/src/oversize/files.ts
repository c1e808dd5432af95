// For each limit of the readers, a file that is just past it.
import { gzipSync } from "node:zlib";
import { MAX_FILE_SIZE } from "@qp/formats/internal";

const DIMENSION = 10_000_000;
const ENTRIES = 50_000_000;
const MIB = 2 ** 20;

type Part = string | Buffer;

const join = (...parts: Part[]): Buffer => Buffer.concat(parts.map((part) => Buffer.from(part)));
const repeated = (part: Part, count: number): Buffer => Buffer.alloc(part.length * count, part);

/** One item for each of a number of distinct names. */
function named(before: string, after: string, count = DIMENSION + 1): Buffer {
  const bytes = Buffer.alloc((before.length + 6 + after.length) * count);
  for (let k = 0, p = 0; k < count; k++) {
    p += bytes.write(`${before}x${k.toString(36).padStart(5, "0")}${after}`, p, "latin1");
  }
  return bytes;
}

const blanks = (size: number): Buffer => gzipSync(Buffer.alloc(size, " "));

/** The same member, but declaring another size. */
function declaring(size: number, member: Buffer): Buffer {
  member.writeUInt32LE(size, member.length - 4);
  return member;
}

export const FILES: Record<string, () => Buffer> = {
  "file size": () => Buffer.alloc(MAX_FILE_SIZE + 1, " "),
  "gzip, one member": () => blanks(MAX_FILE_SIZE + 1),
  "gzip, false size": () => declaring(100, blanks(MAX_FILE_SIZE + 1)),
  "gzip, 64 members": () => repeated(blanks(16 * MIB), 64),
  "gzip, 4,500 members": () => repeated(blanks(MIB / 16), 4500),
  "gzip, a million members": () => repeated(blanks(300), 1e6),
  "MPS line": () => join("NAME\nROWS\n N ", repeated("x", 100 * MIB)),
  "MPS name": () => join("NAME\nROWS\n N ", repeated("x", 4097), "\nENDATA\n"),
  "MPS rows": () => join("NAME\nROWS\n N c\n", named(" L ", "\n"), "COLUMNS\nENDATA\n"),
  "MPS columns": () => join("NAME\nROWS\n N c\nCOLUMNS\n", named(" ", " c 1\n"), "ENDATA\n"),
  "LP name": () => join("Minimize\n", repeated("x", 100 * MIB), "\nEnd\n"),
  "LP number": () => join("Minimize\n", repeated("1", 100 * MIB), " x\nEnd\n"),
  "LP rows": () => join("Minimize\nx\nSubject To\n", repeated("x>1\n", DIMENSION + 1), "End\n"),
  "LP columns": () => join("Minimize\n", named("+", "\n", 1.05 * DIMENSION), "End\n"),
  "LP entries": () => join("Minimize\nx\nSubject To\n", repeated("+x", ENTRIES + 200), ">1\nEnd\n"),
  "JSON nesting": () => repeated("[", 100 * MIB),
  "JSON number": () => join('{"offset":', repeated("1", 100 * MIB), "}"),
  "JSON declared size": () => join('{"A":{"rows":1e9,"cols":1e9,"data":[]}}'),
  "JSON rows": () => join('{"A":[', repeated("[],", DIMENSION), "[]]}"),
  "JSON columns": () => join('{"c":[', repeated("1,", DIMENSION), "1]}"),
  "JSON entries": () => join('{"A":{"data":[', repeated("1,", ENTRIES), "1]}}"),
};
