// Reads H in any of its forms, as `problemType` and `hessianRows` say to.
import { QpError } from "../error.js";
import type { HessianOperator } from "../problem.js";
import type { ReadingSettings } from "../settings/reading.js";
import type { SparseMatrix } from "../sparse-matrix.js";
import type { ValidHessian } from "../valid-problem.js";
import { readMatrix, selectEntries } from "./matrices.js";
import { shapeOf, symmetrize } from "./symmetry.js";
import { requireDimension } from "./vectors.js";

export function readHessian(given: unknown, settings: ReadingSettings): ValidHessian | undefined {
  const { problemType, hessianRows } = settings;
  if (given == null || problemType === "fp" || problemType === "lp") return undefined;
  const givesFactor = problemType === "qp3" || problemType === "qp4";
  if (typeof given === "object" && "multiply" in given) {
    const operator = readOperator(given);
    const rows = rowsInUse(operator.size, hessianRows);
    // The rows of a factor F are the operator's own affair: it returns the whole of F'Fx.
    return givesFactor && rows > 0 ? operator : leadingBlock(operator, rows);
  }

  const isFactor = typeof given === "object" && "factor" in given;
  const M = isFactor ? readMatrix(given.factor, "H.factor") : readMatrix(given, "H");
  const rows = rowsInUse(M.rows, hessianRows);
  if (isFactor) return { factor: rows < M.rows ? selectEntries(M, rows, M.cols) : M };
  if (givesFactor) {
    return { factor: selectEntries(M, rows, M.cols, (i, j) => i <= j) };
  }
  return readSymmetric(
    hessianRows === undefined ? M : selectEntries(M, rows, Math.min(rows, M.cols)),
  );
}

function rowsInUse(rows: number, hessianRows: number | undefined): number {
  if (hessianRows === undefined || hessianRows <= rows) return hessianRows ?? rows;
  const message = `hessianRows is ${hessianRows}, but H has only ${rows} rows.`;
  throw new QpError("bad-setting", message, { field: "hessianRows" });
}

function readSymmetric(H: SparseMatrix): SparseMatrix {
  if (H.rows !== H.cols) {
    const message = `H must be square, but is ${H.rows} × ${H.cols}; give a factor as { factor }.`;
    throw new QpError("wrong-length", message, { field: "H" });
  }
  return symmetrize(H, shapeOf(H));
}

function readOperator(given: { multiply: unknown; size?: unknown }): HessianOperator {
  if (typeof given.multiply !== "function") {
    throw new QpError("wrong-type", "H.multiply must be a function.", { field: "H" });
  }
  requireDimension(given.size, "H.size", "H");
  return given as HessianOperator;
}

/** Pads x with zeros, and drops the tail of the product. */
function leadingBlock(operator: HessianOperator, size: number): HessianOperator {
  if (size === operator.size) return operator;
  const [padded, product] = [new Float64Array(operator.size), new Float64Array(operator.size)];
  return {
    size,
    multiply(x, out, call) {
      padded.fill(0).set(x);
      operator.multiply(padded, product.fill(0), call);
      out.set(product.subarray(0, size));
    },
  };
}
