// Evidence that a problem has no optimum, and two problems that find it and always have one.
//   The elastic problem minimizes the rows' violations; its duals are Farkas multipliers.
//   The ray problem minimizes c'd over the directions that no bound blocks and with Hd = 0. Their
//   length is limited by |dⱼ| ≤ 1, or by a penalty of ½ d'd.
import type { Result, SparseMatrix } from "@qp/core";
import { joined, maxAbs, ValidProblem } from "@qp/core/internal";
import { sideBySide, singletonColumns, stacked } from "./blocks.js";
import type { Call } from "./call.js";

/** Fractions of the largest entry under which a certificate's entries are tried as zeros. */
export const CUTOFFS = [0, 1e-13, 1e-10, 1e-7];

const AUXILIARY = { sense: "minimize", offset: 0, names: {} } as const;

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
    ...AUXILIARY,
    H: undefined,
    c: new Float64Array(n + cols).fill(1, n),
    A: sideBySide(A, singletonColumns(m, rows, entries)),
    lower: joined(problem.lower, new Float64Array(cols)),
    upper: joined(problem.upper, new Float64Array(cols).fill(Infinity)),
  });
}

/** An LP in a box is indifferent to units; with the penalty, a degenerate cone is easier to solve on. */
export function rayProblem(
  problem: ValidProblem,
  H: SparseMatrix,
  limit: "box" | "penalty",
): ValidProblem {
  const { n, c, sign } = problem;
  const cone = (bounds: Float64Array, reach: number): Float64Array =>
    bounds.map((bound) => (Number.isFinite(bound) ? 0 : reach * Math.sign(bound)));
  const flat = new Float64Array(H.cols);
  const reach = limit === "box" ? 1 : Infinity;
  return new ValidProblem({
    ...problem,
    ...AUXILIARY,
    H: limit === "box" ? undefined : singletonColumns(n, [...c.keys()], Array(n).fill(1)),
    c: withoutNoise(c, 0).map((cost) => sign * cost),
    A: stacked(problem.A, H),
    rowLower: joined(cone(problem.rowLower, Infinity), flat),
    rowUpper: joined(cone(problem.rowUpper, Infinity), flat),
    lower: cone(problem.lower, reach),
    upper: cone(problem.upper, reach),
  });
}
