// S = V'ΛV for a small symmetric S, by Jacobi's cyclic method.

const MOST_SWEEPS = 30;
/** An entry below this fraction of the largest is left where it is. */
const NEGLIGIBLE = 1e-15;

export interface Eigenpair {
  value: number;
  vector: Float64Array;
}

/** By rising value. */
export function eigenpairs(given: readonly Float64Array[]): Eigenpair[] {
  const n = given.length;
  const S = given.map((row) => row.slice());
  const V = S.map((row, i) => row.map((_, j) => Number(i === j)));
  const largest = S.reduce((most, row) => row.reduce((a, b) => Math.max(a, Math.abs(b)), most), 0);
  for (let sweep = 0, isDiagonal = false; sweep < MOST_SWEEPS && !isDiagonal; sweep++) {
    isDiagonal = true;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const entry = S[p][q];
        if (Math.abs(entry) <= NEGLIGIBLE * largest) continue;
        isDiagonal = false;
        const theta = (S[q][q] - S[p][p]) / (2 * entry);
        const tangent = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(1 + theta * theta));
        const [first, second] = [S[p][p] - tangent * entry, S[q][q] + tangent * entry];
        rotate(S[p], S[q], tangent);
        rotate(V[p], V[q], tangent);
        [S[p][p], S[q][q], S[p][q], S[q][p]] = [first, second, 0, 0];
        for (let k = 0; k < n; k++) {
          S[k][p] = S[p][k];
          S[k][q] = S[q][k];
        }
      }
    }
  }
  return V.map((vector, k) => ({ value: S[k][k], vector })).sort((a, b) => a.value - b.value);
}

function rotate(a: Float64Array, b: Float64Array, tangent: number): void {
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  const sine = tangent * cosine;
  for (let k = 0; k < a.length; k++) {
    const old = a[k];
    a[k] = cosine * old - sine * b[k];
    b[k] = sine * old + cosine * b[k];
  }
}
