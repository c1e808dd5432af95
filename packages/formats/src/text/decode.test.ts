import { gzipSync } from "node:zlib";
import { byName } from "@qp/testing";
import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { readProblem, writeProblem } from "../index.js";
import { parseNumber } from "./parse-number.js";

const problem = { c: [1], A: [[2]], rowLower: [3], names: { columns: ["crème"], rows: ["é"] } };

const SAVINGS: Record<string, (text: string) => Uint8Array> = {
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", " \r\n\r\n")),
  CR: (text) => Buffer.from(text.trimEnd().replaceAll("\n", "\r")),
  tabs: (text) => Buffer.from(text.replace(/ +/g, "\t")),
  "DOS, with Ctrl-Z": (text) => Buffer.from(`${text}\x1a`),
  gzip: (text) => gzipSync(text),
  "two gzip members": (text) =>
    Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9))]),
};

afterEach(() => void vi.unstubAllGlobals());

describe.each(["mps", "lp", "json"] as const)("%s", (format) => {
  it.each(Object.keys(SAVINGS))("reads the same in %s", (saving) => {
    const bytes = SAVINGS[saving](writeProblem(problem, format));
    expect(byName(readProblem(bytes).problem)).toEqual(byName(problem));
    vi.stubGlobal("TextDecoder", undefined);
    expect(byName(readProblem(bytes).problem)).toEqual(byName(problem));
  });
});

it("says what is wrong with a file that holds no model", () => {
  const packed = gzipSync(writeProblem(problem, "lp"));
  expect(() => readProblem(packed.subarray(0, -12))).toThrow(/damaged or cut short/);
  packed[packed.length - 6] ^= 1;
  expect(() => readProblem(packed)).toThrow(/checksum/);
  expect(() => readProblem(Buffer.from("PK\x03\x04..."))).toThrow(/zip file/);
  expect(() => readProblem(" \n")).toThrow(/no model/);
  expect(() => readProblem("a,b\n1,2")).toThrow(/begins neither/);
});

it("rounds decimals as Number does", () => {
  const decimal = fc.stringMatching(/^-?\d{1,18}(\.\d{0,18})?(e-?\d{1,2})?$/);
  fc.assert(
    fc.property(decimal, (text) => Object.is(parseNumber(text, 0, text.length), Number(text))),
    { numRuns: 3000, seed: 1 },
  );
});
