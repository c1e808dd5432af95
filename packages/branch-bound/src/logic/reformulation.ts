// Logical constraints in terms of binaries, so that every choice is a branching on an integer:
//   semicontinuous   l·z ≤ x ≤ u·z
//   indicator        a'x − b ≤ M·(1 − z),  with M the most that the bounds allow
//   ordered set      wₖ = 1 if the nonzeros begin after position k. Branching on wₖ is Beale and Tomlin's.
//   overlapping SOS1 Σ zⱼ ≤ 1, with one zⱼ for each variable in all its sets, so that cliques can merge
//   a crowd of pairs  zᵢ = 1 ⇒ zⱼ = 0 as a condition, of which the relaxation gets only the cliques it breaks
// Where a bound is missing or too large to be a coefficient, the row gives way to a condition
// z = v ⇒ x = 0, on the variable or on a slack of the row, which the search enforces by branching.
import type { Indicator } from "@qp/core";
import { heaviestWindow, maxAbs, Tolerance, withoutLogic } from "@qp/core/internal";
import type { ValidProblem, ValidQuadraticRow, ValidSet } from "@qp/core/internal";
import { impliedBounds, type Bounds } from "../implied-bounds.js";
import type { ZeroCondition } from "../omitted.js";
import { Extension, type Affine } from "./extension.js";

/** A big M is at most this many times its row's largest entry. Beyond it, a z that passes for 0 is not. */
const LARGEST_M = 1 / Tolerance.integrality;

/** Pairs are a crowd if each variable in them is in this many, on average. */
const CROWD = 8;

type Literal = Omit<ZeroCondition, "column">;

const variable = (j: number): Affine => ({ constant: 0, terms: [[j, 1]] });

export class Reformulation {
  /** It begins with the caller's variables and rows, and has no logical constraints. */
  readonly problem: ValidProblem;
  readonly conditions: ZeroCondition[] = [];
  private readonly extension: Extension;
  private readonly implied: Bounds;
  /** For some variables, a binary that must be 1 for them to be nonzero. */
  private readonly support = new Map<number, number>();

  constructor(
    private readonly given: ValidProblem,
    tolerance: number,
  ) {
    const base = withoutLogic(given);
    this.extension = new Extension(base);
    this.implied = impliedBounds(base, tolerance);
    for (const j of given.semicontinuous ?? []) this.addSemicontinuous(j);
    this.addSets(given.sos ?? []);
    const quadratic = new Map(given.quadraticRows?.map((part) => [part.row, part]));
    for (const one of given.indicators ?? []) this.addIndicator(one, quadratic.get(one.row));
    this.problem = this.extension.toProblem();
  }

  /** A point of the caller's, with the binaries that go with it. */
  extend(x: Float64Array): Float64Array {
    return this.extension.extend(x);
  }

  private addSemicontinuous(j: number): void {
    const { extension, given } = this;
    const [lower, upper] = [given.lower[j], given.upper[j]];
    if (lower <= 0 && upper >= 0) return;
    const z = extension.addBinary((x) => Math.abs(x[j]) >= Math.max(lower - x[j], x[j] - upper));
    this.support.set(j, z);
    if (lower > 0) extension.addRow([lower, variable(z)], [-1, variable(j)]);
    if (upper < 0) extension.addRow([1, variable(j)], [-upper, variable(z)]);
    this.zeroUnless(j, variable(z), [{ control: z, value: 0 }], lower > 0 ? lower : -upper);
  }

  private addSets(sets: readonly ValidSet[]): void {
    const uses = new Int32Array(this.given.n);
    for (const { type, columns } of sets) if (type === 1) for (const j of columns) uses[j]++;
    const crowd = crowdOfPairs(sets, this.given.integer);
    for (const set of sets) {
      if (crowd.has(set)) {
        const [control, column] = set.columns.map((j) => this.supportOf(j));
        this.conditions.push({ control, value: 1, column });
      } else if (set.type === 1 && set.columns.some((j) => uses[j] > 1))
        this.addClique(set.columns);
      else this.addSet(set);
    }
  }

  private addClique(columns: readonly number[]): void {
    const terms = columns.map((j): [number, number] => [this.supportOf(j), 1]);
    this.extension.addRow([1, { constant: -1, terms }]);
  }

  private supportOf(j: number): number {
    let z = this.support.get(j);
    if (z === undefined) {
      z = this.extension.addBinary((x) => Math.abs(x[j]) > Tolerance.feasibility);
      this.support.set(j, z);
      this.zeroUnless(j, variable(z), [{ control: z, value: 0 }], 1);
    }
    return z;
  }

  private addSet(set: ValidSet): void {
    const { extension } = this;
    const { type, columns } = set;
    const w = columns
      .slice(type)
      .map((_, k) => extension.addBinary((x) => heaviestWindow(set, x) > k));
    if (w.length === 0) return;
    for (let k = 1; k < w.length; k++)
      extension.addRow([1, variable(w[k])], [-1, variable(w[k - 1])]);
    columns.forEach((j, k) => {
      // Member k may be nonzero if the nonzeros begin after k − type, and not after k.
      const allowed: Affine = { constant: k < type ? 1 : 0, terms: [] };
      const off: Literal[] = [];
      if (k >= type) {
        allowed.terms.push([w[k - type], 1]);
        off.push({ control: w[k - type], value: 0 });
      }
      if (k < w.length) {
        allowed.terms.push([w[k], -1]);
        off.push({ control: w[k], value: 1 });
      }
      if (off.length > 0) this.zeroUnless(j, allowed, off, 1);
    });
  }

  /** `allowed` is 0 where one of `off` holds, and otherwise 1. `unit` is a size that x is known to reach. */
  private zeroUnless(j: number, allowed: Affine, off: Literal[], unit: number): void {
    let isExpressed = true;
    for (const sign of [1, -1]) {
      const most = sign > 0 ? this.implied.upper[j] : -this.implied.lower[j];
      if (most === 0) continue;
      if (Math.abs(most) > LARGEST_M * Math.max(1, unit)) isExpressed = false;
      else this.extension.addRow([sign, variable(j)], [-most, allowed]);
    }
    if (!isExpressed) for (const literal of off) this.conditions.push({ ...literal, column: j });
  }

  private addIndicator(
    { row: i, column: control, value }: Indicator,
    quadratic?: ValidQuadraticRow,
  ): void {
    const { extension, given, implied } = this;
    const { index, values } = extension.rows[i];
    const isOff: Affine = { constant: value, terms: [[control, 1 - 2 * value]] };
    for (const sign of [1, -1]) {
      const side = sign > 0 ? given.rowUpper[i] : -given.rowLower[i];
      if (side === Infinity) continue;
      const excess: Affine = {
        constant: -side,
        terms: Array.from(index, (j, p) => [j, sign * values[p]]),
      };
      if (quadratic) {
        const slack = extension.addSlack();
        extension.addQuadraticRow(quadratic, sign, [1, excess], [-1, variable(slack)]);
        this.conditions.push({ control, value, column: slack });
        continue;
      }
      let [most, size] = [-side, Math.abs(side)];
      for (const [j, a] of excess.terms) {
        const term = a * (a > 0 ? implied.upper[j] : implied.lower[j]);
        most += term;
        size += Math.abs(term);
      }
      if (most <= 0) continue;
      if (most <= LARGEST_M * maxAbs(values)) {
        const M = Number.isInteger(most) ? most : most + Tolerance.rounding * size;
        extension.addRow([1, excess], [-M, isOff]);
        continue;
      }
      const slack = extension.addSlack();
      extension.addRow([1, excess], [-(maxAbs(values) || 1), variable(slack)]);
      this.conditions.push({ control, value, column: slack });
    }
  }
}

/** The SOS1 on two continuous variables, if they are a crowd. Pairs of integers do better as rows, which presolve sees. */
function crowdOfPairs(sets: readonly ValidSet[], integer: readonly number[]): Set<ValidSet> {
  const isInteger = new Set(integer);
  const pairs = sets.filter(
    ({ type, columns }) =>
      type === 1 && columns.length === 2 && !columns.some((j) => isInteger.has(j)),
  );
  const members = new Set(pairs.flatMap(({ columns }) => columns));
  return new Set(2 * pairs.length >= CROWD * members.size ? pairs : []);
}
