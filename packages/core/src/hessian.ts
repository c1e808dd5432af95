// Products with H, whichever of its three forms the caller gave. H is as given: no sign is applied.
import type { Budget } from "./budget.js";
import { QpError } from "./error.js";
import type { HessianCall, HessianOperator } from "./problem.js";
import {
  allocateMatrix,
  maxAbs,
  multiply,
  multiplyTransposed,
  transpose,
} from "./sparse-matrix.js";
import type { SparseMatrix } from "./sparse-matrix.js";
import type { ValidHessian } from "./valid-problem.js";
import { symmetrize } from "./validate/symmetry.js";

const COLUMNS_PER_POLL = 32;
/** The most nonzeros of an H that is multiplied out. They take 400 MB, and its users make copies. */
const MAX_NONZEROS = 2 ** 25;
/** The room for nonzeros starts at this and doubles. */
const FIRST_ROOM = 2 ** 12;
const NO_HESSIAN = /* @__PURE__ */ allocateMatrix(0, 0, 0);

/** The number of leading variables that H covers. */
export function hessianSize(H: ValidHessian | undefined): number {
  if (H === undefined) return 0;
  if ("multiply" in H) return H.size;
  return "factor" in H ? H.factor.cols : H.cols;
}

/** The Hessian of one solve. It counts an operator's calls and hears its request to stop. */
export class Hessian {
  /** H covers the first `size` variables; 0 for a linear objective. */
  readonly size: number;
  /** Calls made to an operator. */
  products = 0;
  /** An operator has asked to stop. The solver polls this and ends `stopped`. */
  stopped = false;
  /** Why `matrix` was left unfinished, if its budget ended it. */
  interruption: ReturnType<Budget["interruption"]> = undefined;

  private readonly H: ValidHessian | undefined;
  private readonly argument: Float64Array;
  private readonly image: Float64Array;
  private readonly call: HessianCall = {
    count: 0,
    unit: -1,
    stop: () => void (this.stopped = true),
  };

  constructor(H: ValidHessian | undefined) {
    this.H = H;
    this.size = hessianSize(H);
    const operatorSize = H && "multiply" in H ? H.size : 0;
    this.argument = new Float64Array(operatorSize);
    this.image = new Float64Array(H && "factor" in H ? H.factor.rows : operatorSize);
  }

  /** out ← Hx in the first `size` entries. `unit` is j when x is the j-th unit vector. */
  multiply(x: Float64Array, out: Float64Array, unit = -1): void {
    const { H } = this;
    if (H === undefined) return;
    if ("multiply" in H) {
      this.callOperator(H, x, unit);
      out.set(this.image);
    } else if ("factor" in H) {
      multiply(H.factor, x, this.image);
      multiplyTransposed(H.factor, this.image, out);
    } else {
      multiply(H, x, out);
    }
  }

  /** `sign` times H, for inner solves. Their calls are all counted here, and a stop reaches each. */
  asOperator(sign = 1): HessianOperator {
    const multiply = (x: Float64Array, out: Float64Array, call: HessianCall): void => {
      if (!this.stopped) this.multiply(x, out, call.unit);
      if (this.stopped) call.stop();
      if (sign < 0) for (let j = 0; j < out.length; j++) out[j] = -out[j];
    };
    return { size: this.size, multiply };
  }

  /**
   * Both triangles of H. A factor is multiplied out; an operator takes `size` calls. Throws
   * `too-large` rather than run out of memory.
   */
  matrix(budget?: Budget): SparseMatrix {
    const { H, size } = this;
    if (H === undefined) return NO_HESSIAN;
    if ("values" in H) return H;
    const isWanted = (j: number): boolean => {
      if ((j + 1) % COLUMNS_PER_POLL === 0) this.interruption ??= budget?.interruption();
      return !this.stopped && this.interruption === undefined;
    };
    if ("factor" in H) return gram(H.factor, isWanted);
    const [unit, column] = [new Float64Array(size), new Float64Array(size)];
    const columns = new ColumnCollector(size);
    for (let j = 0; j < size; j++) {
      unit[j] = 1;
      const wanted = isWanted(j);
      if (wanted) this.multiply(unit, column, j);
      unit[j] = 0;
      for (let i = 0; i < size && wanted && !this.stopped; i++) columns.add(i, column[i]);
      columns.endColumn();
    }
    return this.stopped || this.interruption
      ? columns.matrix()
      : symmetrize(columns.matrix(), "whole");
  }

  /** The size of H's largest entry; 0 for an operator, whose entries are unknown. */
  largestEntry(): number {
    const { H } = this;
    if (H === undefined || "multiply" in H) return 0;
    return "factor" in H ? maxAbs(H.factor.values) ** 2 : maxAbs(H.values);
  }

  /** The operator works on copies, so that it cannot disturb the solver's vectors. */
  private callOperator(H: HessianOperator, x: Float64Array, unit: number): void {
    const { argument, image, call, size } = this;
    for (let j = 0; j < size; j++) argument[j] = x[j];
    image.fill(0);
    call.count = ++this.products;
    call.unit = unit;
    H.multiply(argument, image, call);
    for (let index = 0; index < size; index++) {
      if (Number.isFinite(image[index])) continue;
      if (this.stopped) return void image.fill(0);
      const message = `H.multiply returned ${image[index]} in out[${index}] on call ${this.products}.`;
      throw new QpError("not-finite", message, { field: "H", index });
    }
  }
}

/** Builds a square matrix a column at a time, without its zeros. */
class ColumnCollector {
  private readonly colStart = [0];
  private rowIndex: Int32Array;
  private values: Float64Array;
  private count = 0;

  constructor(private readonly size: number) {
    const room = Math.min(size * size, FIRST_ROOM);
    this.rowIndex = new Int32Array(room);
    this.values = new Float64Array(room);
  }

  add(i: number, value: number): void {
    if (value === 0) return;
    if (this.count === this.values.length) this.grow();
    this.rowIndex[this.count] = i;
    this.values[this.count++] = value;
  }

  endColumn(): void {
    this.colStart.push(this.count);
  }

  matrix(): SparseMatrix {
    return {
      rows: this.size,
      cols: this.size,
      colStart: Int32Array.from(this.colStart),
      rowIndex: this.rowIndex.slice(0, this.count),
      values: this.values.slice(0, this.count),
    };
  }

  private grow(): void {
    const { rowIndex, values, count } = this;
    if (count >= MAX_NONZEROS) {
      const message = `H, of order ${this.size}, has more than ${MAX_NONZEROS} nonzeros, too many to form as a matrix; the sparse method takes it as it is given.`;
      throw new QpError("too-large", message, { field: "H" });
    }
    this.rowIndex = new Int32Array(2 * count);
    this.values = new Float64Array(2 * count);
    this.rowIndex.set(rowIndex);
    this.values.set(values);
  }
}

/** F'F. Its column j is the sum over F's rows r of Fᵣⱼ times row r. */
function gram(F: SparseMatrix, isWanted: (j: number) => boolean): SparseMatrix {
  const byRows = transpose(F);
  const columns = new ColumnCollector(F.cols);
  const sum = new Float64Array(F.cols);
  const lastSeen = new Int32Array(F.cols).fill(-1);
  for (let j = 0; j < F.cols; j++) {
    const pattern: number[] = [];
    const end = F.colStart[isWanted(j) ? j + 1 : j];
    for (let p = F.colStart[j]; p < end; p++) {
      const r = F.rowIndex[p];
      for (let q = byRows.colStart[r]; q < byRows.colStart[r + 1]; q++) {
        const i = byRows.rowIndex[q];
        if (lastSeen[i] !== j) {
          lastSeen[i] = j;
          sum[i] = 0;
          pattern.push(i);
        }
        sum[i] += F.values[p] * byRows.values[q];
      }
    }
    for (const i of pattern) columns.add(i, sum[i]);
    columns.endColumn();
  }
  return transpose(columns.matrix()); // the same matrix, with its rows in order
}
