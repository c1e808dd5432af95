import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { gunzip } from "./gzip.js";

const text = Array.from({ length: 300 }, (_, k) => `x${k * k} ${Math.sin(k)}`).join("\n");
const unpacked = (...parts) => Buffer.from(gunzip(Buffer.concat(parts))).toString();

it("reads members wherever their ends and headers fall among the pieces", () => {
  const plain = gzipSync(text);
  const named = Buffer.concat([
    plain.subarray(0, 10),
    Buffer.from("model.lp\0"),
    plain.subarray(10),
  ]);
  named[3] = 8;
  for (let length = 0; length < 300; length++) {
    const head = text.slice(0, length);
    expect(unpacked(gzipSync(head, { level: 0 }), named, plain)).toBe(head + text + text);
  }
});

it("reads members that come to far more than the last declares", () => {
  const bytes = gunzip(Buffer.concat([gzipSync(Buffer.alloc(2 ** 24, 7)), gzipSync("end")]));
  expect([bytes.length, bytes[0], bytes.at(-1)]).toEqual([2 ** 24 + 3, 7, 100]);
});

it("refuses every cut within a member, a false length, and bytes after the end", () => {
  const member = gzipSync(text.slice(0, 400));
  for (let length = 1; length < member.length; length++) {
    expect(() => unpacked(member, member.subarray(0, length))).toThrow(/cut short/);
  }
  expect(() => unpacked(member, Buffer.alloc(20), Buffer.from("x"))).toThrow(
    /other bytes after it/,
  );
  member[member.length - 4]++;
  expect(() => unpacked(member)).toThrow(/wrong length/);
});

it("reads past zeros that pad the file, however the last member ends", () => {
  for (const last of ["", "x", text.slice(0, 256), text]) {
    for (const padding of [0, 1, 2, 3, 4, 9, 10, 512, 300_000]) {
      for (const level of [0, 6]) {
        const members = [gzipSync("first"), gzipSync(last, { level })];
        expect(unpacked(...members, Buffer.alloc(padding))).toBe(`first${last}`);
      }
    }
  }
  expect(gunzip(Buffer.concat([gzipSync(Buffer.alloc(2 ** 24)), Buffer.alloc(5)]))).toHaveLength(
    2 ** 24,
  );
});
