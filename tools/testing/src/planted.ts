// Convex problems built backwards: choose x and the duals, then the bounds and the c that make
// them satisfy the optimality conditions.
import type { Problem } from "@qp/core";
import { seededRandom } from "@qp/core/internal";

export interface PlantedShape {
  n: number;
  m: number;
  /** The rank of H: 0 for an LP. Default n. */
  rank?: number;
  /** The fraction of nonzeros in A and in H's factor. Default 1. */
  density?: number;
  /** The chance that a constraint is at a bound. Default 0.4. */
  active?: number;
  /** The chance that such a constraint has a zero dual. Default 0. */
  degenerate?: number;
}

export interface Planted {
  problem: Problem &
    Record<"c" | "lower" | "upper" | "rowLower" | "rowUpper", number[]> & {
      A: number[][];
      H?: number[][];
    };
  /** An optimum, which need not be the only one. */
  x: number[];
  objective: number;
}

const dot = (a: number[], b: number[]): number =>
  a.reduce((sum, value, k) => sum + value * b[k], 0);

export function plantedProblem(seed: number, shape: PlantedShape): Planted {
  const { n, m, rank = n, density = 1, active = 0.4, degenerate = 0 } = shape;
  const random = seededRandom(seed);
  const draw = (length: number, fill: number): number[] =>
    Array.from({ length }, () => (random() < fill ? 4 * random() - 2 : 0));

  /** Bounds around a value, and a dual that fits them. */
  const constrain = (value: number): { lower: number; upper: number; dual: number } => {
    const slack = (): number => (random() < 0.3 ? Infinity : 0.1 + 3 * random());
    if (random() >= active) return { lower: value - slack(), upper: value + slack(), dual: 0 };
    const size = random() < degenerate ? 0 : 0.1 + random();
    const side = random();
    if (side < 0.4) return { lower: value, upper: value + slack(), dual: size };
    if (side < 0.8) return { lower: value - slack(), upper: value, dual: -size };
    return { lower: value, upper: value, dual: side < 0.9 ? size : -size };
  };

  const x = draw(n, 1);
  const A = Array.from({ length: m }, () => draw(n, density));
  const factorColumns = x.map((_, j) => draw(rank, density).map((f, r) => (r === j ? f + 3 : f)));
  const H = factorColumns.map((a) => factorColumns.map((b) => dot(a, b)));
  const columns = x.map(constrain);
  const rows = A.map((row) => constrain(dot(row, x)));
  const Hx = H.map((row) => dot(row, x));
  const c = x.map((_, j) =>
    rows.reduce((sum, { dual }, i) => sum + dual * A[i][j], columns[j].dual - Hx[j]),
  );

  const problem = {
    c,
    H: rank > 0 ? H : undefined,
    A,
    lower: columns.map(({ lower }) => lower),
    upper: columns.map(({ upper }) => upper),
    rowLower: rows.map(({ lower }) => lower),
    rowUpper: rows.map(({ upper }) => upper),
  };
  return { problem, x, objective: dot(c, x) + dot(Hx, x) / 2 };
}
