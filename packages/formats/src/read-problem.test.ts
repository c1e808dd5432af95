// Damaged and oversized files. FUZZ_RUNS in the environment lengthens the search.
import { gzipSync } from "node:zlib";
import { QpError, type Problem } from "@qp/core";
import { validate } from "@qp/core/internal";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readProblem, writeProblem } from "./index.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 2000);

const problem: Problem = {
  sense: "maximize",
  offset: 1,
  c: [1, -2.5, 0],
  H: [
    [-2, 1],
    [1, -3],
  ],
  A: [
    [1, 0, 1e-3],
    [0, 4, 1],
  ],
  rowLower: [1, 2],
  rowUpper: [3, 2],
  lower: [-Infinity, 0, -1],
  upper: [Infinity, 1, 5],
  integer: [1],
  quadraticRows: [
    {
      row: 1,
      columns: [2, 0],
      Q: [
        [1, 2],
        [2, 5],
      ],
    },
  ],
  cones: [{ type: "rotated", columns: [1, 2, 0] }],
  names: { columns: ["__proto__", "constructor", "length"], rows: ["toString", "__proto__"] },
};

const PIECES = [
  ..."[]{}*^/:<=>-+\\\n\t e.0,\"'$\0é\ud800",
  ...["", "inf", "-1e999", "1e308", "NaN", "null", "99999999999", "__proto__", "constructor"],
  ...["\nend\n", "\nbounds\n", "\nENDATA\n", "\nRHS\n", "\nROWS\n", "\nQMATRIX\n", "'MARKER'"],
];

/** Whether reading ends in a sound problem or in a `QpError`; anything else is thrown on. */
function isHandled(source: string | Uint8Array): boolean {
  let reading;
  try {
    reading = readProblem(source);
  } catch (error) {
    if (error instanceof QpError) return !/\p{Cc}/u.test(error.message);
    throw error;
  }
  // In JSON, settings may yet say how H is to be read.
  validate(reading.problem, reading.format === "json" ? { problemType: "lp" } : {});
  return true;
}

function survivesEdits(text: string): void {
  const at = fc.nat(text.length);
  const copied = fc
    .tuple(at, fc.nat(60))
    .map(([start, length]) => text.slice(start, start + length));
  const edit = fc.tuple(at, fc.nat(8), fc.oneof(fc.constantFrom(...PIECES), copied));
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) =>
    isHandled(
      edits.reduce((t, [start, cut, put]) => t.slice(0, start) + put + t.slice(start + cut), text),
    ),
  );
  fc.assert(property, { numRuns, seed: 1 });
}

describe.each(["free-mps", "fixed-mps", "lp", "json"] as const)("%s", (format) => {
  const written = writeProblem(problem, format);
  // A space in a name makes the reader go by position.
  const text = format === "fixed-mps" ? written.replaceAll("length", "le gth") : written;

  it("survives any edit", () => {
    survivesEdits(text);
  });

  it("never takes a file that is cut short in silence", () => {
    for (let length = 0; length < text.trimEnd().length; length++) {
      const cut = text.slice(0, length);
      expect(isHandled(cut)).toBe(true);
      expect(() => expect(readProblem(cut).warnings).toEqual([])).toThrow();
    }
  });

  it("survives damage to its gzip", () => {
    const packed = gzipSync(text);
    packed.forEach((byte, p) => {
      expect(isHandled(packed.subarray(0, p))).toBe(true);
      expect(
        isHandled(Uint8Array.from(packed, (other, q) => (q === p ? byte ^ 0x55 : other))),
      ).toBe(true);
    });
  });
});

it("survives any edit of CBF", () => {
  const sizes = "VER\n1\nOBJSENSE\nMIN\nVAR\n4 2\nQ 3\nL+ 1\nINT\n1\n3\nCON\n4 2\nL= 1\nQR 3\n";
  const data = "OBJACOORD\n1\n0 1\nOBJBCOORD\n2\nACOORD\n2\n0 1 2.5\n3 3 -1\nBCOORD\n1\n2 0.5\n";
  survivesEdits(sizes + data);
});

it.each(["mps", "lp", "json"] as const)(
  "takes __proto__ as a name like any other in %s",
  (format) => {
    expect(readProblem(writeProblem(problem, format)).problem.names?.columns).toEqual(
      problem.names?.columns,
    );
  },
);

it.each([
  ["a long name", `min\n ${"x".repeat(5000)}\nend`],
  ["a long line", `NAME\nROWS\n N ${" ".repeat(70_000)}c\nENDATA`],
  ["a long number", `min\n ${"1".repeat(5000)} x\nend`],
  ["a long name of the objective", `NAME\nROWS\n N ${"x".repeat(5000)}\nENDATA`],
  ["too many gzip members", Buffer.concat(Array(5001).fill(gzipSync("\n")))],
  ["too many JSON columns", `{"c":[${"1,".repeat(1e7)}1]}`],
  ["too many LP rows", `min\nx\nst\n${"x>1\n".repeat(1e7 + 1)}end`],
  ["too many MPS rows", `NAME\nROWS\n${" L r\n".repeat(1e7 + 2)}COLUMNS\nENDATA`],
  ["deep nesting", "[".repeat(100_000)],
  ["a declared size", '{"A": {"rows": 1e9, "cols": 1e9, "data": []}}'],
  ["a declared unpacked size", Buffer.alloc(2 ** 20, 0x20).fill(Uint8Array.of(0x1f, 0x8b), 0, 2)],
  ["a gzip bomb", Buffer.concat(Array(17).fill(gzipSync(Buffer.alloc(2 ** 24, 32))))],
])("refuses %s as too large", (_, source) => {
  expect(() => readProblem(source)).toThrow(expect.objectContaining({ code: "too-large" }));
});
