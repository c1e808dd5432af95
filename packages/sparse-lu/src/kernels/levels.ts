// The sizes below which an entry is noise, and a pivot is zero.
import type { Real } from "@qp/core/internal";

/** What is left of a cancellation, as a fraction of the data's size, and dropped to stay sparse. */
const DROP = 1e-14;

/** The size of rounding noise among data of the given size. Large data may hold small entries. */
function noiseLevel(largest: Real): Real {
  return largest < 1 ? DROP * largest : DROP;
}

/** The size up to which a pivot counts as zero, in a column with the given largest entry. */
function zeroPivotLevel(singularityTolerance: Real, largest: Real): Real {
  return singularityTolerance * (largest > 1 ? largest : 1);
}

export { noiseLevel, zeroPivotLevel };
