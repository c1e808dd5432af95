// The least and greatest eigenvalues of a symmetric matrix M that is known by its products.
// The Lanczos recurrence βₖvₖ₊₁ = Mvₖ − αₖvₖ − βₖ₋₁vₖ₋₁ builds a tridiagonal T, whose extreme
// eigenvalues approach those of M from inside. That stays true, to rounding, when the vectors lose
// their orthogonality, so only three are kept.
import { seededRandom } from "./random.js";
import { Tolerance } from "./tolerances.js";

const BISECTIONS = 40;

/** Estimates from inside the spectrum, after at most `steps` calls of out ← Mx. */
export function extremeEigenvalues(
  order: number,
  steps: number,
  multiply: (x: Float64Array, out: Float64Array) => void,
): { least: number; greatest: number } {
  const random = seededRandom(1);
  let previous = new Float64Array(order);
  let v = new Float64Array(order);
  let w = new Float64Array(order);
  for (let j = 0; j < order; j++) v[j] = random() - 0.3;
  normalize(v);
  const alpha: number[] = [];
  const beta = [0];
  let size = 0;
  for (let k = 0; k < steps; k++) {
    multiply(v, w);
    let diagonal = 0;
    for (let j = 0; j < order; j++) diagonal += v[j] * w[j];
    for (let j = 0; j < order; j++) w[j] -= diagonal * v[j] + beta[k] * previous[j];
    alpha.push(diagonal);
    beta.push(normalize(w));
    size = Math.max(size, beta[k] + Math.abs(diagonal) + beta[k + 1]);
    // The vectors so far span an invariant subspace.
    if (!(beta[k + 1] > Tolerance.rounding * size)) break;
    [previous, v, w] = [v, w, previous];
  }
  return {
    least: eigenvalue(alpha, beta, 1, size),
    greatest: eigenvalue(alpha, beta, alpha.length, size),
  };
}

/** Returns the length that x had. */
function normalize(x: Float64Array): number {
  let squares = 0;
  for (let j = 0; j < x.length; j++) squares += x[j] * x[j];
  const length = Math.sqrt(squares);
  if (length > 0) for (let j = 0; j < x.length; j++) x[j] /= length;
  return length;
}

/**
 * The rank-th least eigenvalue of T, by bisection of [−size, size]. T − σI has as many negative
 * pivots as T has eigenvalues below σ.
 */
function eigenvalue(alpha: number[], beta: number[], rank: number, size: number): number {
  let low = -size;
  let high = size;
  for (let step = 0; step < BISECTIONS; step++) {
    const shift = (low + high) / 2;
    let below = 0;
    for (let k = 0, pivot = 1; k < alpha.length; k++) {
      pivot = alpha[k] - shift - beta[k] * (beta[k] / pivot);
      if (pivot < 0) below++;
    }
    if (below >= rank) high = shift;
    else low = shift;
  }
  return (low + high) / 2;
}
