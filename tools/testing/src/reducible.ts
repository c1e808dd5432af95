// Tiny random integer problems with the structures that presolve looks for. They are small enough to
// enumerate, have a finite optimum if they have a point, and mostly hold a planted point.
import { seededRandom, validate, type ValidProblem } from "@qp/core/internal";

type Terms = [column: number, coefficient: number][];

class Builder {
  readonly random: () => number;
  readonly integer: number[] = [];
  readonly c: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly planted: number[] = [];
  readonly rows: { terms: Terms; lower: number; upper: number }[] = [];
  /** The leading rows that keep integers small. */
  private limitingRows = 0;

  constructor(seed: number) {
    this.random = seededRandom(seed);
  }

  pick<T>(...choices: T[]): T {
    return choices[Math.floor(this.random() * choices.length)];
  }

  /** `count` different columns, of these or of all. */
  some(count: number, columns = [...this.c.keys()]): number[] {
    const keyed = columns.map((j) => [this.random(), j]);
    return keyed
      .sort(([a], [b]) => a - b)
      .slice(0, count)
      .map(([, j]) => j);
  }

  variable(lower: number, upper: number, isInteger: boolean): number {
    const j = this.c.length;
    const cost = this.pick(0, 0, 1, -1, 2, -2, 3);
    if (isInteger) this.integer.push(j);
    this.c.push(lower === -Infinity ? 0 : upper === Infinity && !isInteger ? Math.abs(cost) : cost);
    this.lower.push(lower);
    this.upper.push(upper);
    this.planted.push(Math.min(upper, Math.max(lower, -2) + this.pick(0, 0, 1, 1, 2)));
    return j;
  }

  binaries(count: number): number[] {
    return Array.from({ length: count }, () => this.variable(0, 1, true));
  }

  /** If it has no upper bound, a row keeps it small. */
  general(): number {
    const lower = this.pick(0, 0, -1, 1);
    const j = this.variable(lower, lower + this.pick(0, 1, 2, 3, 4, Infinity), true);
    if (this.upper[j] < Infinity) return j;
    this.row(
      [
        [j, 1],
        [0, 1],
      ],
      -Infinity,
      5,
    );
    this.limitingRows = this.rows.length;
    return j;
  }

  continuous(): number {
    const lower = this.pick(0, 0, 0, -1, -Infinity);
    return this.variable(lower, this.pick(1, 2, 2.5, 4, Infinity, Infinity), false);
  }

  row(terms: Terms, lower: number, upper: number): void {
    this.rows.push({ terms, lower, upper });
  }

  /** A row of any sense that, now and then, the planted point just misses. */
  rowNearPlanted(terms: Terms, sense = this.pick("≤", "≤", "≥", "≥", "=", "range")): void {
    const miss = this.random() < 0.03 ? 1 : 0;
    const value = terms.reduce((sum, [j, a]) => sum + a * this.planted[j], miss);
    const room = (): number => (sense === "=" ? 0 : this.pick(0, 0, 1, 1, 2, 0.5, 3));
    this.row(
      terms,
      sense === "≤" ? -Infinity : value - room(),
      sense === "≥" ? Infinity : value + room(),
    );
  }

  randomRows(count: number, coefficients: number[]): void {
    for (let i = 0; i < count; i++) {
      const columns = this.some(this.pick(2, 2, 3, 3, 4));
      this.rowNearPlanted(columns.map((j) => [j, this.pick(...coefficients)]));
    }
  }

  /** A new variable whose column is that of j, or nearly. */
  copyColumn(j: number, copy: number): void {
    const ratio = this.pick(1, 1, 1, -1, 2);
    for (const row of this.rows.slice(this.limitingRows)) {
      const a = ratio * (row.terms.find(([k]) => k === j)?.[1] ?? 0) + this.pick(0, 0, 0, 0, 0, 1);
      row.terms.push([copy, a]);
      row.lower += a * this.planted[copy];
      row.upper += a * this.planted[copy];
    }
  }

  build(isQuadratic: boolean): ValidProblem {
    const { c, lower, upper, integer, rows } = this;
    const A = rows.map(({ terms }) =>
      c.map((_, j) => terms.reduce((sum, [k, a]) => sum + (k === j ? a : 0), 0)),
    );
    const f = c.map((_, j) => (isQuadratic && integer.includes(j) ? this.pick(0, 0, 1, -1) : 0));
    const H = isQuadratic ? f.map((a) => f.map((b) => 2 * a * b)) : undefined;
    const [rowLower, rowUpper] = [rows.map((row) => row.lower), rows.map((row) => row.upper)];
    return validate({ c, H, A, lower, upper, rowLower, rowUpper, integer });
  }
}

function mixed(b: Builder, coefficients: number[]): void {
  b.binaries(b.pick(1, 2, 3));
  for (let k = b.pick(0, 1, 2); k > 0; k--) b.general();
  for (let k = b.pick(0, 1, 2); k > 0; k--) b.continuous();
  b.randomRows(b.pick(2, 3, 4, 5), coefficients);
}

const FAMILIES = {
  whole: (b: Builder): void => mixed(b, [1, 1, 1, -1, -1, 2, -3, 5]),
  fractional: (b: Builder): void => mixed(b, [1, -1, 0.1, -0.3, 0.75, 1.2, -2.5, 7]),
  copies(b: Builder): void {
    mixed(b, [1, 1, -1, 2]);
    b.copyColumn(
      b.some(1)[0],
      b.pick(
        () => b.binaries(1)[0],
        () => b.continuous(),
      )(),
    );
    const [{ terms }, ratio] = [b.pick(...b.rows), b.pick(1, -1, 2, -3)];
    const copy: Terms = terms.map(([j, a]) => [j, ratio * a]);
    b.rowNearPlanted(b.pick(copy, [...copy, [b.some(1)[0], 1], [0, 1]]));
  },
  packing(b: Builder): void {
    const signs = b.binaries(b.pick(5, 6, 7)).map(() => b.pick(1, 1, 1, -1));
    for (let i = b.pick(4, 7, 10); i > 0; i--) {
      const terms: Terms = b
        .some(b.pick(2, 2, 2, 3))
        .map((j) => [j, signs[j] * b.pick(1, 1, 1, 1, 1, -1)]);
      const side = 1 - terms.filter(([, a]) => a < 0).length;
      b.row(terms, b.random() < 0.1 ? side : -Infinity, side);
    }
    signs.forEach((sign, j) => (b.c[j] = -sign * b.pick(1, 2, 3, 0)));
    b.randomRows(b.pick(0, 1), [1, 2, 3, -2]);
  },
  choices(b: Builder): void {
    const isMixed = b.random() < 0.2;
    const sets = [b.binaries(3), [0, 1, 2].map((k) => b.variable(0, 1, !isMixed || k === 0))];
    for (const set of sets) {
      const chosen = b.pick(...set);
      for (const j of set) b.planted[j] = +(j === chosen);
      b.row(
        set.map((j) => [j, 1]),
        b.pick(1, -Infinity),
        1,
      );
    }
    b.general();
    for (let i = b.pick(1, 2, 3); i > 0; i--)
      b.rowNearPlanted(
        b.some(b.pick(4, 6, 7)).map((j) => [j, b.pick(1, 2, 3, 5, -1, -2, -4, 1.5)]),
      );
  },
  equations(b: Builder): void {
    const columns = [0, 1, 2, 3].map(() => b.variable(b.pick(0, -1), b.pick(2, 3), true));
    for (let i = b.pick(1, 2); i > 0; i--) {
      const terms: Terms = b
        .some(b.pick(2, 3, 4), columns)
        .map((j) => [j, b.pick(2, 3, -4, 6, -5, 1)]);
      b.rowNearPlanted(terms, "=");
    }
  },
  singletons(b: Builder): void {
    b.binaries(3);
    b.randomRows(2, [1, 2, -1]);
    const slacks = [0, 1, 2].map(() => b.variable(0, b.pick(1, 2, 3), false));
    const columns = [...slacks, ...b.some(2, b.integer)];
    b.rowNearPlanted(columns.map((j) => [j, b.pick(1, 2, 3, -1)]));
  },
  networks(b: Builder): void {
    const switches = b.binaries(3);
    const flows = switches.map(() => b.continuous());
    for (let i = b.pick(2, 3); i > 0; i--) {
      const terms: Terms = b.some(b.pick(2, 2, 3), flows).map((j) => [j, b.pick(1, -1)]);
      b.rowNearPlanted([...terms, [b.pick(...switches), b.pick(0, 1, -2, 3)]]);
    }
    flows.forEach((j, k) =>
      b.row(
        [
          [j, 1],
          [switches[k], -b.pick(2, 3, 10)],
        ],
        -Infinity,
        0,
      ),
    );
  },
  bigM(b: Builder): void {
    const M = 10 ** b.pick(2, 4, 6, 8, 10, 12, 13, 14, 15);
    const switches = b.binaries(b.pick(2, 3));
    const starts = [0, 1, 2].map(() =>
      b.random() < 0.4
        ? b.variable(b.pick(0, 1), b.pick(3, 4), true)
        : b.variable(b.pick(0, 1), b.pick(4, 7, 100, Infinity), false),
    );
    for (const z of switches) {
      const [j, k] = b.some(2, starts);
      const length = (): number => b.pick(1, 2, 3, 1.5);
      if (b.random() < 0.2)
        b.row(
          [
            [j, 1],
            [k, -1],
            [z, M],
          ],
          length(),
          M - length(),
        );
      else if (b.random() < 0.7) {
        b.row(
          [
            [j, 1],
            [k, -1],
            [z, M],
          ],
          -Infinity,
          M - length(),
        );
        b.row(
          [
            [k, 1],
            [j, -1],
            [z, -M],
          ],
          -Infinity,
          -length(),
        );
      } else
        b.row(
          [
            [j, 1],
            [z, -M],
            [b.pick(...switches), b.pick(0, 0, 1 - M, M)],
          ],
          -Infinity,
          b.pick(0, 1),
        );
    }
    if (b.random() < 0.3)
      b.rowNearPlanted(switches.map((z) => [z, b.pick(M, M + 1, M - 1, -M, 1)]));
    b.randomRows(b.pick(0, 1, 2), [1, 1, -1, 2]);
  },
};

export const REDUCIBLE_FAMILIES = Object.keys(FAMILIES) as (keyof typeof FAMILIES)[];

/** Every fourth seed has a convex quadratic term on some of the integers. */
export function reducibleIntegerProblem(family: keyof typeof FAMILIES, seed: number): ValidProblem {
  const builder = new Builder(seed);
  FAMILIES[family](builder);
  return builder.build(seed % 4 === 0);
}
