// Evidence that a problem has no optimum, and the two LPs that find it. Both always have an optimum.
//   The elastic problem minimizes the rows' violations; its duals are Farkas multipliers.
//   The ray problem minimizes c'd over the directions with |dⱼ| ≤ 1 that no bound blocks and Hd = 0.
import { maxAbs, ValidProblem, type Result, type SparseMatrix } from "@qp/core";
import { joined, sideBySide, singletonColumns, stacked } from "./blocks.js";
import type { Call } from "./call.js";

/** Fractions of the largest entry under which a certificate's entries are tried as zeros. */
const CUTOFFS = [0, 1e-13, 1e-10, 1e-7];

const LINEAR = { sense: "minimize", H: undefined, offset: 0, names: {} } as const;

function withoutNoise(v: Float64Array, cutoff: number): Float64Array {
  const largest = maxAbs(v);
  return v.map((entry) => (Math.abs(entry) > cutoff * largest ? entry / largest : 0));
}

/** The result `infeasible`, if y, once cleaned, proves it. */
export function farkasCertificate(
  problem: ValidProblem,
  x: Float64Array,
  y: Float64Array,
  call: Call,
): Result | undefined {
  const { rowLower, rowUpper } = problem;
  const usable = y.map((entry, i) =>
    Number.isFinite(entry > 0 ? rowLower[i] : rowUpper[i]) ? entry : 0,
  );
  for (const cutoff of CUTOFFS) {
    const certificate = { type: "farkas", rowMultiplier: withoutNoise(usable, cutoff) } as const;
    const result = call.conclude(problem, { status: "infeasible", x, certificate });
    if (result.status === "infeasible") return result;
  }
  return undefined;
}

/** The result `unbounded`, if d, once cleaned, is a ray from the feasible x. */
export function rayCertificate(
  problem: ValidProblem,
  x: Float64Array,
  d: Float64Array,
  call: Call,
): Result | undefined {
  for (const cutoff of CUTOFFS) {
    const certificate = { type: "ray", direction: withoutNoise(d, cutoff) } as const;
    const result = call.conclude(problem, { status: "unbounded", x, certificate });
    if (result.status === "unbounded") return result;
  }
  return undefined;
}

/** Each finite bound of a row gets a variable that stretches it, after the problem's own. */
export function elasticProblem(problem: ValidProblem): ValidProblem {
  const { n, m, A, rowLower, rowUpper } = problem;
  const rowSize = new Float64Array(m);
  A.rowIndex.forEach((i, p) => (rowSize[i] = Math.max(rowSize[i], Math.abs(A.values[p]))));
  const [rows, entries]: number[][] = [[], []];
  for (let i = 0; i < m; i++) {
    for (const sign of [1, -1]) {
      if (!Number.isFinite(sign > 0 ? rowLower[i] : rowUpper[i])) continue;
      rows.push(i);
      entries.push(sign * (rowSize[i] || 1));
    }
  }
  const cols = rows.length;
  return new ValidProblem({
    ...problem,
    ...LINEAR,
    c: new Float64Array(n + cols).fill(1, n),
    A: sideBySide(A, singletonColumns(m, rows, entries)),
    lower: joined(problem.lower, new Float64Array(cols)),
    upper: joined(problem.upper, new Float64Array(cols).fill(Infinity)),
  });
}

export function rayProblem(problem: ValidProblem, H: SparseMatrix): ValidProblem {
  const cone = (bounds: Float64Array, open: number): Float64Array =>
    bounds.map((bound) => (Number.isFinite(bound) ? 0 : open));
  const flat = new Float64Array(H.cols);
  return new ValidProblem({
    ...problem,
    ...LINEAR,
    c: problem.c.map((cost) => problem.sign * cost),
    A: stacked(problem.A, H),
    rowLower: joined(cone(problem.rowLower, -Infinity), flat),
    rowUpper: joined(cone(problem.rowUpper, Infinity), flat),
    lower: cone(problem.lower, -1),
    upper: cone(problem.upper, 1),
  });
}
