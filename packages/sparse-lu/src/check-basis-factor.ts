// Puts any `BasisFactor` through what a solver will ask of it, on seeded matrices.
import type { BasisFactor } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { backwardError, indexed, randomColumn, randomMatrix, sparse } from "./trial-matrices.js";

/** The largest ‖Bx − b‖ / (‖B‖‖x‖ + ‖b‖) that passes. */
const ALLOWED_ERROR = 1e-9;
const SIZES = [1, 40, 0, 7, 2, 90];
const UPDATES = 60;

/** One factor under trial, and the matrix that it should hold. Each method throws at a fault. */
class Trial {
  private columns: Float64Array[] = [];
  private readonly random = seededRandom(1);

  constructor(private readonly factor: BasisFactor) {}

  solves(size: number): void {
    this.columns = randomMatrix(size, 3, this.random);
    this.factorizeNonsingular();
    this.checkSolves();
  }

  updates(size: number): void {
    const { factor, random } = this;
    this.solves(size);
    for (let step = 0; step < UPDATES && size > 0; step++) {
      const column = randomColumn(size, 3, random);
      const image = indexed(column, true);
      factor.solve(image, step % 3 === 0);
      const sizes = image.values.map((entry) => Math.abs(entry) * (0.5 + random()));
      const position = sizes.indexOf(Math.max(...sizes));
      // A hint may be followed by other solves, or by another hint that comes to nothing.
      factor.solve(indexed(randomColumn(size, 2, random), true), step % 3 === 1);
      this.columns[position] = column;
      const accepted = factor.replaceColumn(position, indexed(column, true));
      if (typeof accepted !== "boolean") throw new Error("replaceColumn must return true or false");
      if (!accepted) this.factorizeNonsingular();
      this.checkSolves();
    }
  }

  repairs(size: number): void {
    if (size < 5) return;
    const columns = (this.columns = randomMatrix(size, 3, this.random));
    columns[1] = new Float64Array(size);
    columns[3] = columns[0].map((entry, i) => entry - 2 * columns[4][i]);
    const unpivoted = this.factorize();
    if (unpivoted.length !== 2) {
      throw new Error(
        `factorize reported ${unpivoted.length} dependent columns, where there are 2`,
      );
    }
    for (const { column, row } of unpivoted) {
      columns[column] = Float64Array.from(columns[0], (_, i) => (i === row ? -1 : 0));
    }
    if (this.factorize().length > 0) {
      throw new Error("unit columns in the rows and columns reported left the matrix singular");
    }
    this.checkSolves();
  }

  /** As a solver does, hands over arrays that are too long, and overwrites them afterwards. */
  private factorize(): { column: number; row: number }[] {
    const B = sparse(this.columns, this.columns.length);
    B.rowIndex = Int32Array.of(...B.rowIndex, 0);
    B.values = Float64Array.of(...B.values, NaN);
    const unpivoted = this.factor.factorize(B);
    B.values.fill(NaN);
    B.rowIndex.fill(0);
    return unpivoted;
  }

  private factorizeNonsingular(): void {
    if (this.factorize().length > 0) throw new Error("factorize took a sound matrix for singular");
  }

  private checkSolves(): void {
    const size = this.columns.length;
    for (const method of ["solve", "solveTransposed"] as const) {
      for (const listed of size > 0 ? [true, false] : []) {
        const b = randomColumn(size, listed ? 2 : size, this.random);
        const v = indexed(b, listed);
        this.factor[method](v);
        const error = backwardError(this.columns, v.values, b, method === "solveTransposed");
        if (!(error <= ALLOWED_ERROR)) {
          throw new Error(`${method} left a relative residual of ${error.toExponential(1)}`);
        }
        if (v.count === -1) continue;
        const nonzeros = new Set(v.index.subarray(0, v.count));
        if (nonzeros.size !== v.count || v.values.some((x, i) => x !== 0 && !nonzeros.has(i))) {
          throw new Error(`${method} must list each nonzero once, or set count to -1`);
        }
      }
    }
  }
}

const STAGES = {
  solves: "After a factorization",
  updates: "While columns were replaced",
  repairs: "On a singular matrix",
} as const;

/**
 * Tests a custom LU against the contract of `BasisFactor`. Returns a sentence for each of the three
 * stages (solves, updates, singular matrices) that found a fault: none, if it conforms.
 */
export function checkBasisFactor(create: () => BasisFactor): string[] {
  const faults: string[] = [];
  for (const stage of Object.keys(STAGES) as (keyof typeof STAGES)[]) {
    const trial = new Trial(create());
    for (const size of SIZES) {
      try {
        trial[stage](size);
      } catch (error) {
        const fault = error instanceof Error ? error.message : String(error);
        faults.push(`${STAGES[stage]}, at order ${size}: ${fault}.`);
        break;
      }
    }
  }
  return faults;
}
