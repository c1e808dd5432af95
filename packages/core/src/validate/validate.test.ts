import { describe, expect, test } from "vitest";
import {
  applyUpdate,
  crossedBounds,
  Hessian,
  QpError,
  requireContinuous,
  unknownFields,
  validate,
  validateStart,
} from "../internal.js";

function rowsOf(M) {
  const rows = Array.from({ length: M.rows }, () => Array(M.cols).fill(0));
  for (let j = 0; j < M.cols; j++) {
    for (let p = M.colStart[j]; p < M.colStart[j + 1]; p++) rows[M.rowIndex[p]][j] = M.values[p];
  }
  return rows;
}

const hessianOf = (problem, settings?) =>
  rowsOf(new Hessian(validate(problem, settings).H).matrix());

function faultOf(work) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(QpError);
    return error;
  }
  return expect.fail("Nothing was thrown.");
}

describe("validate", () => {
  test("the three layouts give the same sorted columns, without zeros", () => {
    const byRows = validate({ A: [[1, 0, 2], Float64Array.of(3, 0, 0)] }).A;
    expect(validate({ A: { rows: 2, cols: 3, data: [1, 0, 2, 3, 0, 0] } }).A).toEqual(byRows);
    const A = {
      rows: 2,
      cols: 3,
      colStart: [0, 2, 3, 4],
      rowIndex: [1, 0, 1, 0],
      values: [3, 1, 0, 2],
    };
    expect(validate({ A }).A).toEqual(byRows);
    expect([...byRows.values]).toEqual([1, 3, 2]);
  });

  test("absent, null and huge bounds are infinite", () => {
    const problem = validate({ lower: [null, -1e20, -1e19], A: [[1, 1, 1]], rowUpper: [1e30] });
    expect([...problem.lower]).toEqual([-Infinity, -Infinity, -1e19]);
    expect([...problem.upper]).toEqual([Infinity, Infinity, Infinity]);
    expect([problem.rowLower[0], problem.rowUpper[0]]).toEqual([-Infinity, Infinity]);
    expect(validate({ upper: [1e6] }, { infiniteBound: 1e5 }).upper[0]).toBe(Infinity);
  });

  test("the number of variables comes from whatever is given", () => {
    expect(validate({}).n).toBe(0);
    expect(validate({ H: [[1]] }).n).toBe(1);
    expect(validate({ H: [[1]], c: [1, 2, 3], A: [] }).n).toBe(3);
    expect(validate({ H: { factor: [[1, 2]] } }).n).toBe(2);
  });

  test("one triangle of H is mirrored, and rounding differences are averaged", () => {
    const whole = [
      [2, 1],
      [1, 3],
    ];
    expect(
      hessianOf({
        H: [
          [2, 1],
          [0, 3],
        ],
      }),
    ).toEqual(whole);
    expect(
      hessianOf({
        H: [
          [2, 0],
          [1, 3],
        ],
      }),
    ).toEqual(whole);
    expect(
      hessianOf({
        H: [
          [2, 1 + 2 ** -50],
          [1 - 2 ** -50, 3],
        ],
      }),
    ).toEqual(whole);
  });

  test("problemType and hessianRows say how H is read", () => {
    const problem = {
      c: [1, 1],
      H: [
        [1, 2],
        [9, 3],
      ],
    };
    expect(hessianOf(problem, { problemType: "qp4" })).toEqual([
      [1, 2],
      [2, 13],
    ]);
    expect(hessianOf(problem, { problemType: "qp3", hessianRows: 1 })).toEqual([
      [1, 2],
      [2, 4],
    ]);
    expect(hessianOf(problem, { hessianRows: 1 })).toEqual([[1]]);
    expect([...validate(problem, { problemType: "qp3" }).c]).toEqual([0, 0]);
    expect(validate(problem, { problemType: "lp" })).toMatchObject({
      H: undefined,
      c: Float64Array.of(1, 1),
    });
    expect(validate(problem, { problemType: "fp" })).toMatchObject({
      H: undefined,
      c: Float64Array.of(0, 0),
    });
    const H = { size: 2, multiply: (x, out) => out.set([2 * x[0] + x[1], x[0] + 3 * x[1]]) };
    expect(hessianOf({ H }, { hessianRows: 1 })).toEqual([[2]]);
  });

  test("a valid problem passes through, unless a setting changes how it reads", () => {
    const valid = validate({ c: [1] });
    expect(validate(valid)).toBe(valid);
    expect(validate(valid, { sense: "maximize" }).sign).toBe(-1);
  });

  const sparse = (parts) => ({
    A: { rows: 2, cols: 1, colStart: [0, 2], rowIndex: [0, 1], values: [1, 1], ...parts },
  });
  test.each([
    [null, "wrong-type", "problem", undefined],
    [{ c: [1, NaN] }, "not-finite", "c", 1],
    [{ c: [1, "2"] }, "wrong-type", "c", 1],
    [{ c: "12" }, "wrong-type", "c", undefined],
    [{ c: [1], lower: [0, 0] }, "wrong-length", "lower", undefined],
    [{ c: [1], rowLower: [0] }, "wrong-length", "rowLower", undefined],
    [{ lower: [0, Infinity] }, "bad-bound", "lower", 1],
    [{ upper: [-Infinity] }, "bad-bound", "upper", 0],
    [{ upper: [NaN] }, "not-finite", "upper", 0],
    [{ offset: NaN }, "not-finite", "offset", undefined],
    [{ sense: "max" }, "wrong-type", "sense", undefined],
    [{ A: [[1, 2], [3]] }, "wrong-length", "A", 1],
    [{ A: [[1], [Infinity]] }, "not-finite", "A", 1],
    [{ A: { rows: 1e9, cols: 1e9, data: [] } }, "too-large", "A", undefined],
    [sparse({ rowIndex: [0, 2] }), "out-of-range", "A", 1],
    [sparse({ rowIndex: [1, 1] }), "repeated-entry", "A", 1],
    [sparse({ colStart: [1, 2] }), "out-of-range", "A", 0],
    [
      {
        H: [
          [1, 2],
          [3, 1],
        ],
      },
      "not-symmetric",
      "H",
      1,
    ],
    [{ H: [[1, 2]] }, "wrong-length", "H", undefined],
    [
      {
        c: [1],
        H: [
          [1, 0],
          [0, 1],
        ],
      },
      "wrong-length",
      "H",
      undefined,
    ],
    [{ c: [1], integer: [1] }, "out-of-range", "integer", 0],
    [{ c: [1], names: { columns: [7] } }, "wrong-type", "names.columns", 0],
  ])("refuses %j", (problem, code, field, index) => {
    const fault = faultOf(() => validate(problem));
    expect(fault).toMatchObject({ code, field, index });
    expect(fault.message).toContain(field);
  });
});

test("an update replaces the vectors given, and refuses anything else", () => {
  const before = validate({ c: [1, 2], lower: [0, 0] });
  const after = applyUpdate(before, { upper: [5, 1e30] });
  expect([...after.upper]).toEqual([5, Infinity]);
  expect(after.lower).toBe(before.lower);
  expect(before.upper[0]).toBe(Infinity);
  expect(faultOf(() => applyUpdate(before, { H: [[1]] })).field).toBe("H");
  expect(faultOf(() => applyUpdate(before, { c: [1] })).code).toBe("wrong-length");
});

test("a start is checked, and missing states are inactive", () => {
  expect(validateStart({ columnState: [1, 2] }, 2, 1).rowState).toEqual(Int8Array.of(0));
  expect(validateStart({ x: [1, 2] }, 2, 1).columnState).toBeUndefined();
  expect(faultOf(() => validateStart({ columnState: [0, 8] }, 2, 0)).index).toBe(1);
});

test("a misspelt field draws a suggestion", () => {
  expect(unknownFields({ c: [1], rowlower: [] })).toEqual([expect.stringContaining('"rowLower"')]);
});

test("crossed bounds are named", () => {
  const problem = { A: [[1]], rowLower: [2], rowUpper: [1], names: { rows: ["demand"] } };
  expect(crossedBounds(validate(problem))).toContain('row "demand"');
  expect(crossedBounds(validate({ lower: [1], upper: [1] }))).toBeUndefined();
});

test("a continuous solver refuses integers", () => {
  expect(faultOf(() => requireContinuous(validate({ c: [1], integer: [0] }))).field).toBe(
    "integer",
  );
});
