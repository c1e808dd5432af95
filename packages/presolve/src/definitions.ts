// The way back for x alone. Each variable that is removed is defined by those that are left:
//   xⱼ = (side − row·x) / pivot,   moved to within its bounds.
import { CompensatedSum, Tolerance } from "@qp/core/internal";
import type { Line } from "./linked-matrix.js";

export interface Definition {
  j: number;
  row: Line;
  side: number;
  pivot: number;
  lower: number;
  upper: number;
  isInteger: boolean;
}

export class Definitions {
  private readonly constants: Float64Array;
  private readonly list: Definition[] = [];

  constructor(n: number) {
    this.constants = new Float64Array(n);
  }

  fix(j: number, value: number): void {
    this.constants[j] = value + 0;
  }

  add(definition: Definition): void {
    this.list.push(definition);
  }

  /** All of x, from its values in these columns. */
  complete(columns: Int32Array, values: Float64Array): Float64Array {
    const x = this.constants.slice();
    for (let k = 0; k < columns.length; k++) x[columns[k]] = values[k];
    const sum = new CompensatedSum();
    for (let k = this.list.length - 1; k >= 0; k--) {
      const { j, row, side, pivot, lower, upper, isInteger } = this.list[k];
      sum.reset(side);
      for (let t = 0; t < row.index.length; t++) sum.addProduct(-row.value[t], x[row.index[t]]);
      const value = sum.value / pivot;
      const isWhole = isInteger && Math.abs(value - Math.round(value)) <= Tolerance.integrality;
      x[j] = Math.max(lower, Math.min(isWhole ? Math.round(value) : value, upper)) + 0;
    }
    return x;
  }
}
