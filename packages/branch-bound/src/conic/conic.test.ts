// Integers with quadratic rows and cones, against the enumeration of the integers.
import { verify, type IntegerSettings, type Problem } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { solveInterior } from "@qp/interior-point";
import { describe, expect, it } from "vitest";
import { activityOf } from "../separators/row.js";
import { solveInteger } from "../solve-integer.js";
import { lengthOf, valueOf, type AffineCone, type Member } from "./affine-cone.js";
import { onOrOff } from "./polymatroid.js";
import { secantAt } from "./secant.js";
import { tangentAt } from "./tangent.js";

const INF = Infinity;
const SEEDS = Number(process.env.CONIC_SEEDS ?? 16);

type Small = Problem & Record<"lower" | "upper" | "rowUpper", number[]>;

/** Variables 0 to 2 are binary, 3 is an integer, and 6 and 7 are never negative. */
function randomProblem(seed: number): Small {
  const random = seededRandom(seed);
  const int = (low: number, high: number): number => low + Math.floor(random() * (high - low + 1));
  const vector = (size: number, entry: (k: number) => number): number[] =>
    Array.from({ length: size }, (_, k) => entry(k));
  const some = (columns: number[]): number[] => columns.filter((_, k) => k === 0 || random() < 0.6);
  const columns = some([4, 0, 1, 3, 5]);
  const factor = [0, 1].map(() => columns.map(() => int(-2, 2)));
  const heads = [[6], [6, 7], [2, 7]][seed % 3];
  const sign = seed % 5 === 0 ? -1 : 1;
  const problem: Small = {
    sense: sign < 0 ? "maximize" : "minimize",
    c: vector(8, (j) => sign * (j < 6 ? int(-5, 5) : int(1, 3))),
    A: [0, 1, 2].map(() => vector(8, () => (random() < 0.5 ? int(-3, 3) : 0))),
    rowUpper: vector(3, () => int(-2, 8) + 0.5),
    lower: [0, 0, 0, -1, -3, -3, 0, 0],
    upper: [1, 1, 1, 2, 4, 4, 9, 9],
    integer: [0, 1, 2, 3],
    quadraticRows: [{ row: 0, columns, Q: { factor } }],
    cones: [
      {
        type: heads.length === 1 ? "quadratic" : "rotated",
        columns: [...heads, ...some(seed % 4 === 1 ? [0, 1] : seed % 4 === 2 ? [3] : [5, 0, 3, 4])],
      },
    ],
  };
  if (seed % 7 < 2)
    problem.H = vector(6, Number).map((i) => vector(6, (j) => (i === j ? sign * int(0, 2) : 0)));
  if (seed % 6 === 3) problem.indicators = [{ row: seed % 4 === 1 ? 1 : 0, column: 1, value: 1 }];
  return problem;
}

/** The least objective, as minimized, over all values of the integers. NaN if one is undecided. */
function enumerate(problem: Small): number {
  let best = INF;
  for (let code = 0; code < 32; code++) {
    const z = [code & 1, (code >> 1) & 1, (code >> 2) & 1, (code >> 3) - 1];
    const [lower, upper] = [problem.lower, problem.upper].map((side) => [...z, ...side.slice(4)]);
    const isOff = (i: number): boolean => problem.indicators?.[0].row === i && z[1] === 0;
    const rowUpper = problem.rowUpper.map((side, i) => (isOff(i) ? INF : side));
    const fixed = { ...problem, lower, upper, rowUpper, integer: [], indicators: [] };
    const { status, objective } = solveInterior(fixed);
    if (status !== "optimal" && status !== "infeasible") return NaN;
    if (status === "optimal")
      best = Math.min(best, problem.sense === "maximize" ? -objective : objective);
  }
  return best;
}

const VARIANTS: IntegerSettings[] = [
  { presolve: false },
  { search: "classic" },
  { heuristics: false },
];

it("agrees with enumeration", () => {
  let solved = 0;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const problem = randomProblem(seed);
    const best = enumerate(problem);
    if (Number.isNaN(best)) continue;
    for (const settings of [{}, VARIANTS[seed % VARIANTS.length]]) {
      const result = solveInteger(problem, settings);
      expect(result.status, `seed ${seed}`).toBe(best < INF ? "optimal" : "infeasible");
      expect(verify(problem, result).faults, `seed ${seed}`).toEqual([]);
      if (best === INF) continue;
      const error = Math.abs((problem.sense === "maximize" ? -1 : 1) * result.objective - best);
      expect(error, `seed ${seed}`).toBeLessThan(2e-6 * (1 + Math.abs(best)));
      solved++;
    }
  }
  expect(solved).toBeGreaterThan(SEEDS);
});

it("makes no cut that an integer point of the cone breaks", () => {
  const random = seededRandom(1);
  const member = (column: number): Member => ({
    column,
    scale: 4 * random() - 2,
    shift: random() - 0.5,
  });
  const plain = (column: number): Member => ({ column, scale: 1, shift: 0 });
  let cuts = 0;
  for (let trial = 0; trial < 300; trial++) {
    const type = trial % 2 ? "rotated" : "quadratic";
    const [isSecant, isBinary] = [trial % 3 === 0, trial % 3 === 1];
    const u = isSecant ? { column: 0, scale: 0.3, shift: 1 } : plain(3);
    const tail = (isSecant ? [0, 0] : [0, 1, 2]).map(member);
    const head = type === "rotated" ? [u, plain(4)] : [plain(4)];
    const cone: AffineCone = { type, head, tail: isBinary ? onOrOff(tail) : tail, isBinary };
    const x = Float64Array.of(random(), random(), random(), random() ** 4, random() / 10);
    const cut = isSecant ? secantAt(cone, 0, x, 0) : tangentAt(cone, x, 0);
    if (cut === undefined) continue;
    cuts++;
    expect(activityOf(cut, x)).toBeGreaterThan(cut.upper);
    for (let k = 0; k < 8; k++) {
      const point = Float64Array.of(
        isBinary ? k & 1 : k - 3,
        (k >> 1) & 1,
        k >> 2,
        2 * random(),
        0,
      );
      const length = lengthOf(tail, point);
      point[4] = type === "rotated" ? length ** 2 / (2 * valueOf(u, point)) : length;
      expect(activityOf(cut, point)).toBeLessThanOrEqual(cut.upper + 1e-14);
    }
  }
  expect(cuts).toBeGreaterThan(200);
});

describe("a free integer under a parabola", () => {
  // t ≥ x², so the first tangents leave the relaxation unbounded.
  const problem: Problem = {
    c: [-200.6, 1],
    A: [[0, -1]],
    rowUpper: [0],
    quadraticRows: [{ row: 0, columns: [0], Q: [[2]] }],
    integer: [0],
    names: { rows: ["bowl"] },
  };

  it("is found", () => {
    const { status, x } = solveInteger(problem);
    expect([status, x[0]]).toEqual(["optimal", 100]);
  });

  it("is unbounded if t gains", () => {
    expect(solveInteger({ ...problem, c: [0, -1] }).status).toBe("unbounded");
  });

  it("is infeasible if the bowl holds no integer", () => {
    const narrow = { ...problem, A: [[-1, 0]], rowUpper: [-0.2], c: [1, 0] };
    expect(solveInteger(narrow).status).toBe("infeasible");
  });

  it("obeys lazy rows, and shows a monitor the caller's variables", () => {
    const lazy = (x: Float64Array): Problem | undefined =>
      x[0] > 7 ? { A: [[1, 0]], rowUpper: [7] } : undefined;
    const lengths = new Set<number>();
    const { x } = solveInteger(problem, {
      lazy,
      monitor: (node) => void lengths.add(node.x.length),
    });
    expect([x[0], ...lengths]).toEqual([7, 2]);
  });

  it("is refused by name outside the parabola", () => {
    const outside = { ...problem, rowUpper: undefined, rowLower: [0] };
    expect(() => solveInteger(outside)).toThrow(/"bowl" is not convex/);
  });
});
