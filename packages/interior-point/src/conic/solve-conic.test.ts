import { QpError, verify, type Cone, type Problem, type QuadraticRow, type Result } from "@qp/core";
import { seededRandom } from "@qp/core/internal";
import { describe, expect, it } from "vitest";
import { solveInterior } from "../solve-interior.js";

const SEEDS = 30;
const dot = (u: ArrayLike<number>, v: ArrayLike<number>): number =>
  Array.from(u).reduce((sum, entry, k) => sum + entry * v[k], 0);
const gram = (F: number[][]): number[][] =>
  F[0].map((_, i) => F[0].map((_, j) => F.reduce((sum, row) => sum + row[i] * row[j], 0)));
const diagonal = (...entries: number[]): number[][] =>
  entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

/** A problem built backwards from a point, with each constraint's share of the gradient there. */
class Planter {
  readonly x: number[] = [];
  private readonly gradient: number[] = [];
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];
  private readonly rows: { entries: number[]; lower: number; upper: number }[] = [];
  private readonly cones: Cone[] = [];
  private readonly quadraticRows: QuadraticRow[] = [];
  readonly random: () => number;

  constructor(seed: number) {
    this.random = seededRandom(seed);
  }

  int = (low: number, high: number): number => low + Math.floor(this.random() * (high - low + 1));
  vector = (length: number): number[] => Array.from({ length }, () => 2 * this.random() - 1);

  /** A cone on new variables, as such or as a quadratic row. */
  addCone(place: "boundary" | "tip" | "inside"): void {
    const [rotated, tail] = [this.random() < 0.5, this.vector(this.int(1, 9))];
    const norm = Math.hypot(...tail);
    const ratio = 0.3 + 2 * this.random();
    const edge = rotated ? [(norm * ratio) / Math.SQRT2, norm / ratio / Math.SQRT2] : [norm];
    const inside = [...edge.map((v) => 2 * v), ...tail];
    const zero = inside.map(() => 0);
    const normal = [...[...edge].reverse(), ...tail.map((v) => -v)];
    const [y, z] = {
      boundary: [[...edge, ...tail], normal],
      tip: [zero, inside],
      inside: [inside, zero],
    }[place];
    const columns = y.map((value, k) => this.addVariable(value, z[k]));
    if (this.random() < 0.5)
      return void this.cones.push({ type: rotated ? "rotated" : "quadratic", columns });
    const scale = (this.random() < 0.5 ? 1 : -1) * (0.1 + 5 * this.random());
    const Q = diagonal(...y.map((_, k) => (k >= edge.length ? scale : rotated ? 0 : -scale)));
    if (rotated) Q[0][1] = Q[1][0] = -scale;
    edge.forEach((_, k) => (this.lower[columns[k]] = 0));
    this.quadraticRows.push({ row: this.rows.length, columns, Q });
    this.rows.push({
      entries: [],
      lower: scale > 0 ? -Infinity : 0,
      upper: scale > 0 ? 0 : Infinity,
    });
  }

  addVariable(value: number, dual = 0): number {
    this.gradient.push(dual);
    this.lower.push(-Infinity);
    this.upper.push(Infinity);
    return this.x.push(value) - 1;
  }

  addBounded(): void {
    const dual = this.int(-1, 1) * (0.1 + this.random());
    const j = this.addVariable(this.vector(1)[0], dual);
    const isFixed = this.random() < 0.2;
    this.lower[j] = this.x[j] - (dual > 0 || isFixed ? 0 : 1);
    this.upper[j] = this.x[j] + (dual < 0 || isFixed ? 0 : 1);
  }

  addLinearRow(): void {
    const entries = this.vector(this.x.length).map((v) => (this.random() < 0.4 ? v : 0));
    const [dual, value, isEquation] = [
      this.int(-1, 1) * this.random(),
      dot(entries, this.x),
      this.random() < 0.5,
    ];
    entries.forEach((entry, j) => (this.gradient[j] += dual * entry));
    this.rows.push({
      entries,
      lower: isEquation || dual > 0 ? value : value - 1,
      upper: isEquation || dual < 0 ? value : Infinity,
    });
  }

  /** A convex row, whose Q may be singular. */
  addQuadraticRow(): void {
    const columns = [...this.x.keys()].filter((j) => j === 0 || this.random() < 0.5);
    const F = Array.from({ length: this.int(1, columns.length + 1) }, () =>
      this.vector(columns.length),
    );
    const [Q, y] = [gram(F), columns.map((j) => this.x[j])];
    const entries = this.random() < 0.5 ? this.vector(this.x.length) : [];
    const dual = this.random() < 0.7 ? -0.1 - this.random() : 0;
    entries.forEach((entry, j) => (this.gradient[j] += dual * entry));
    columns.forEach((j, k) => (this.gradient[j] += dual * dot(Q[k], y)));
    const bound =
      dot(entries, this.x) +
      dot(
        y,
        Q.map((row) => dot(row, y)),
      ) /
        2 +
      (dual === 0 ? 1 : 0);
    const [row, form] = [this.rows.length, this.int(0, 2)];
    const negated = (v: number[]): number[] => v.map((entry) => -entry);
    this.quadraticRows.push({ row, columns, Q: [Q, { factor: F }, Q.map(negated)][form] });
    this.rows.push(
      form < 2
        ? { entries, lower: -Infinity, upper: bound }
        : { entries: negated(entries), lower: -bound, upper: Infinity },
    );
  }

  problem(): { problem: Problem; objective: number } {
    const { x, rows, lower, upper, cones, quadraticRows } = this;
    const sign = this.random() < 0.3 ? -1 : 1;
    const F = this.random() < 0.4 ? [this.vector(x.length), this.vector(x.length)] : undefined;
    const H = F && gram(F).map((row) => row.map((v) => sign * v));
    const Hx = x.map((_, j) => (H ? dot(H[j], x) : 0));
    const c = this.gradient.map((g, j) => sign * g - Hx[j]);
    const problem: Problem = {
      sense: sign > 0 ? "minimize" : "maximize",
      c,
      H: F && sign > 0 && this.random() < 0.5 ? { factor: F } : H,
      A: rows.map(({ entries }) => x.map((_, j) => entries[j] ?? 0)),
      rowLower: rows.map((row) => row.lower),
      rowUpper: rows.map((row) => row.upper),
      lower,
      upper,
      cones,
      quadraticRows,
    };
    return { problem, objective: dot(c, x) + dot(Hx, x) / 2 };
  }
}

function plant(seed: number): Planter {
  const planter = new Planter(seed);
  const { int } = planter;
  for (let k = int(1, 4); k > 0; k--)
    planter.addCone((["boundary", "tip", "inside"] as const)[int(0, 2)]);
  for (let k = int(1, 5); k > 0; k--) planter.addBounded();
  for (let k = int(0, 2); k > 0; k--) planter.addQuadraticRow();
  for (let k = int(1, 8); k > 0; k--) planter.addLinearRow();
  return planter;
}

function solved(problem: Problem, status = "optimal", label = ""): Result {
  const result = solveInterior(problem);
  expect(result.status, `${label} ${result.warnings}`).toBe(status);
  expect(verify(problem, result).faults, label).toEqual([]);
  return result;
}

function withRow(problem: Problem, entries: number[], upper: number): Problem {
  return {
    ...problem,
    A: [...(problem.A as number[][]), entries],
    rowLower: [...(problem.rowLower as number[]), -Infinity],
    rowUpper: [...(problem.rowUpper as number[]), upper],
  };
}

describe("planted problems", () => {
  it("reach optima on the boundary, at the tip and inside, in few iterations", () => {
    let iterations = 0;
    for (let seed = 1; seed <= SEEDS; seed++) {
      const { problem, objective } = plant(seed).problem();
      const result = solved(problem, "optimal", `seed ${seed}`);
      expect(result.objective, `seed ${seed}`).toBeCloseTo(objective, 6);
      iterations += result.iterations;
    }
    expect(iterations / SEEDS).toBeLessThan(12);
  });

  it("are proved infeasible when a row asks for more than the optimum", () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const planter = plant(seed);
      const { problem, objective } = planter.problem();
      if (problem.H) continue;
      const sign = problem.sense === "maximize" ? -1 : 1;
      const cut = withRow(
        problem,
        Array.from(problem.c as number[], (v) => sign * v),
        sign * objective - 0.1,
      );
      const result = solved(
        { ...cut, c: planter.vector(planter.x.length) },
        "infeasible",
        `seed ${seed}`,
      );
      expect(result.certificate?.type).toBe("farkas");
    }
  });

  it("are proved unbounded along a ray inside a cone or on its boundary", () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const { vector, int } = new Planter(seed);
      const tail = vector(int(2, 8));
      const d = [(1 + (seed % 2)) * Math.hypot(...tail), ...tail];
      const across = (v: number[], slope = 0): number[] =>
        v.map((entry, j) => entry + ((slope - dot(v, d)) * d[j]) / dot(d, d));
      const A = Array.from({ length: int(1, tail.length) }, () => across(vector(d.length)));
      const sides = A.map((row) => row[0]);
      const cones = [{ type: "quadratic", columns: [...d.keys()] }] as const;
      const problem = {
        c: across(vector(d.length), -1),
        A,
        rowLower: sides,
        rowUpper: sides,
        cones,
      };
      expect(solved(problem, "unbounded", `seed ${seed}`).certificate?.type).toBe("ray");
    }
  });
});

describe("quadratic rows", () => {
  const disc: Problem = {
    c: [-3, -4],
    A: [[0, 0]],
    rowUpper: [25],
    quadraticRows: [{ row: 0, columns: [0, 1], Q: diagonal(2, 2) }],
    names: { rows: ["risk"], columns: ["a", "b"] },
  };
  const withQ = (Q: number[][], more: Problem = {}): Problem => ({
    ...disc,
    quadraticRows: [{ row: 0, columns: [0, 1], Q }],
    ...more,
  });

  it("have duals that are the objective's rate of change, and that hold with the gradient at x", () => {
    const ellipse = withQ(
      [
        [2, 1],
        [1, 6],
      ],
      { rowLower: [0] },
    );
    const hyperbola = withQ(
      [
        [0, 1],
        [1, 0],
      ],
      { c: [1, 4], lower: [0, 0], rowLower: [9], rowUpper: [Infinity] },
    );
    const parabola = withQ(diagonal(2, 0), { c: [-3, 1], A: [[0, -1]] });
    for (const problem of [ellipse, hyperbola, parabola]) {
      const result = solved(problem);
      const moved = (by: number): number => {
        const [rowLower, rowUpper] = [problem.rowLower, problem.rowUpper].map(
          (side) => side && [side[0] && side[0] + by],
        );
        return solved({ ...problem, rowLower, rowUpper }).objective;
      };
      expect(result.rowDual[0]).toBeCloseTo((moved(0.01) - moved(-0.01)) / 0.02, 4);
      expect(verify(problem, { ...result, quadraticDual: undefined }).faults).toEqual([]);
    }
    expect(solved(hyperbola).x[0]).toBeCloseTo(6, 6);
  });

  it.each([1e2, 1e3, 1e4, 1e5])("hold x² ≤ t at x = %d", (x) => {
    const { objective } = solved(
      withQ(diagonal(2, 0), { c: [-2 * x, 1], A: [[0, -1]], rowUpper: [0] }),
    );
    expect(objective / x ** 2).toBeCloseTo(-1, 6);
  });

  it("may be a cone whose head is negative", () => {
    const result = solved(
      withQ(diagonal(2, -8), { c: [-1, 0], rowUpper: [0], lower: [-9, -3], upper: [9, 0] }),
    );
    expect(result.objective).toBeCloseTo(-6, 7);
  });

  it.each<[Problem, RegExp]>([
    [{ ...disc, rowLower: [25] }, /both sides/],
    [{ ...disc, rowLower: [1], rowUpper: [Infinity] }, /square of variable "a" has the wrong sign/],
    [
      withQ([
        [1, 2],
        [2, 1],
      ]),
      /eigenvalue/,
    ],
    [withQ(diagonal(1, -1), { rowUpper: [0] }), /only if variable "b" has a lower bound/],
    [withQ(diagonal(1, -1), { lower: [0, 0] }), /no constant/],
    [
      withQ(
        [
          [0, 1],
          [1, 0],
        ],
        { lower: [0, 0], rowUpper: [0] },
      ),
      /product/,
    ],
  ])("are refused by name if they are not convex (%#)", (problem, reason) => {
    expect(() => solveInterior(problem)).toThrow(QpError);
    expect(() => solveInterior(problem)).toThrow(/row "risk" is not convex/);
    expect(() => solveInterior(problem)).toThrow(reason);
  });

  it("give certificates of both kinds", () => {
    solved({ ...disc, rowUpper: [-1] }, "infeasible");
    solved({ ...disc, lower: [4, 4] }, "infeasible");
    solved(
      withQ([
        [1, -1],
        [-1, 1],
      ]),
      "unbounded",
    );
    solved(withQ(diagonal(2, -2), { rowUpper: [0], lower: [-Infinity, 0] }), "unbounded");
  });

  it("do not let a false claim pass", () => {
    const result = solved(disc);
    expect(verify(disc, { ...result, x: [0, 5], objective: -20 }).faults.join()).toMatch(
      /duality gap/,
    );
    expect(verify(disc, { ...result, x: [3, 4.1], objective: undefined }).faults.join()).toMatch(
      /Feasibility/,
    );
    const ray = { type: "ray", direction: Float64Array.of(1, 1) } as const;
    expect(verify(disc, { ...result, status: "unbounded", certificate: ray }).ok).toBe(false);
    const proof = solved({ ...disc, lower: [4, 4] }, "infeasible");
    expect(verify({ ...disc, lower: [3, 3] }, proof).ok).toBe(false);
  });
});

describe("cones", () => {
  /** x² ≤ 2tv, and v ≤ 10z with z fixed at 0. */
  const switchedOff: Problem = {
    c: [1, 0, -1, 0],
    A: [[0, 1, 0, -10]],
    rowUpper: [0],
    lower: [0, 0, -5, 0],
    upper: [Infinity, Infinity, 5, 0],
    cones: [{ type: "rotated", columns: [0, 1, 2] }],
  };

  it("with a head that must be 0 have a tail of exactly 0", () => {
    for (const cost of [1, 0]) expect(solved({ ...switchedOff, c: [cost, 0, -1, 0] }).x[2]).toBe(0);
    solved({ ...switchedOff, lower: [0, 0, 1, 0] }, "infeasible");
    solved(withRow({ ...switchedOff, rowLower: [-1] }, [0, 0, -1, 0], -1), "infeasible");
  });

  it("do not accept a dual from outside the cone, nor a tail that a huge head would hide", () => {
    const problem: Problem = {
      c: [1, -2],
      upper: [1, 9],
      cones: [{ type: "quadratic", columns: [0, 1] }],
    };
    const atTip = { status: "optimal", x: [0, 0], rowDual: [], columnDual: [1, -2] } as const;
    expect(verify(problem, atTip).ok).toBe(false);
    expect(verify({ ...problem, c: [3, -2] }, { ...atTip, columnDual: [3, -2] }).ok).toBe(true);
    const hidden = {
      status: "stopped",
      feasible: true,
      x: [1e9, 0, 1, 0],
      rowDual: [0],
      columnDual: [0, 0, 0, 0],
    } as const;
    expect(verify({ ...switchedOff, upper: [Infinity, 0, 5, 0] }, hidden).faults.join()).toMatch(
      /cone 0/,
    );
  });

  it("stay sparse when they are large", () => {
    const n = 10_000;
    const c = Array.from({ length: n }, (_, j) => (j === 0 ? 0 : Math.sin(j)));
    const upper = c.map((_, j) => (j === 0 ? 1 : Infinity));
    const result = solved({ c, upper, cones: [{ type: "quadratic", columns: [...c.keys()] }] });
    expect(result.objective).toBeCloseTo(-Math.sqrt(dot(c, c)), 5);
  });

  it("end at the limits", () => {
    const { problem } = plant(1).problem();
    expect(solveInterior(problem, { iterationLimit: 2 })).toMatchObject({
      status: "iteration-limit",
      iterations: 2,
    });
    expect(solveInterior(problem, { shouldStop: () => true }).status).toBe("stopped");
  });
});
