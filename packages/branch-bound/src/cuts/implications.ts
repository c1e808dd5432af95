// Cuts from what probing a fractional binary variable implies. A literal is one of its two values,
// named by the bound that moves, and t is 1 where the literal holds and 0 where it does not.
//   Implied bound:  if t = 1 gives x ≤ v, then x ≤ u − (u − v) t.
//   Clique:         of literals that exclude one another, Σ t ≤ 1.
import type { Domain } from "../domain.js";
import { consequences } from "../presolve/probing.js";
import type { Row } from "./cut.js";

/** Probing may read this many entries of the matrix; a bound that it stores counts as several. */
const MOST_WORK = 3e6;
const WORK_PER_BOUND = 20;
const LARGEST_EXTENSION = 200;

export class Implications {
  private readonly known = new Map<number, Map<number, number>>();
  private work = 0;

  constructor(private readonly domain: Domain) {}

  /** Probes those that are new, and fixes any that can go only one way. False if there is no point. */
  learn(fractional: number[]): boolean {
    const { domain } = this;
    for (const literal of fractional.flatMap((j) => [2 * j, 2 * j + 1])) {
      if (!domain.isBinary(literal >> 1) || this.probe(literal)) continue;
      if (!domain.fix(literal >> 1, domain.valueOf(literal))) return false;
    }
    return true;
  }

  separate(x: Float64Array, fractional: number[], accept: (cut: Row) => void): void {
    const { domain, known } = this;
    const truth = (literal: number): number => Math.abs(x[literal >> 1] - domain.valueOf(literal));
    const literals = fractional
      .flatMap((j) => (domain.isBinary(j) ? [2 * j, 2 * j + 1] : []))
      .filter((literal) => known.has(literal))
      .sort((a, b) => truth(b) - truth(a));
    const covered = new Set<number>();
    for (const literal of literals) {
      this.impliedBounds(literal, truth(literal), x, accept);
      if (covered.has(literal)) continue;
      const clique = [literal];
      for (const other of literals) {
        if (clique.every((member) => this.excludes(member, other))) clique.push(other);
      }
      if (clique.reduce((sum, member) => sum + truth(member), 0) < 1.01) continue;
      for (const member of clique) covered.add(member);
      accept(this.cliqueCut(clique));
    }
  }

  /** False if the literal cannot hold. */
  private probe(literal: number): boolean {
    const { domain, known } = this;
    if (known.has(literal) || this.work > MOST_WORK) return true;
    const { work } = domain;
    const implied = consequences(domain, literal, domain.valueOf(literal ^ 1));
    this.work += domain.work - work + WORK_PER_BOUND * (implied?.size ?? 0);
    if (implied) known.set(literal, implied);
    return implied !== undefined;
  }

  private excludes(a: number, b: number): boolean {
    const denies = (cause: number, literal: number): boolean =>
      this.known.get(cause)?.get(literal ^ 1) === this.domain.valueOf(literal);
    return a >> 1 !== b >> 1 && (denies(a, b) || denies(b, a));
  }

  private impliedBounds(
    literal: number,
    t: number,
    x: Float64Array,
    accept: (cut: Row) => void,
  ): void {
    const { domain } = this;
    const j = literal >> 1;
    for (const [bound, value] of this.known.get(literal) ?? []) {
      const k = bound >> 1;
      const sign = bound & 1 ? 1 : -1;
      const loose = sign * domain.valueOf(bound);
      const drop = loose - sign * value;
      if (k === j || domain.isBinary(k) || !(drop > 1e-6 && drop < 1e6)) continue;
      if (sign * x[k] <= loose - drop * t + 1e-4 * drop) continue;
      const slope = literal & 1 ? -drop : drop;
      const upper = loose + slope * domain.valueOf(literal);
      const [index, values] = [Int32Array.of(k, j), Float64Array.of(sign, slope)];
      accept({ index, values, lower: -Infinity, upper });
    }
  }

  /** Extended by literals that are not fractional, as far as is known. */
  private cliqueCut(clique: number[]): Row {
    const { domain, known } = this;
    for (const bound of known.get(clique[0])?.keys() ?? []) {
      const literal = bound ^ 1;
      if (!domain.isBinary(bound >> 1) || clique.length > LARGEST_EXTENSION) continue;
      if (!clique.every((member) => this.excludes(member, literal))) continue;
      clique.push(literal);
      if (this.work < MOST_WORK / 2) this.probe(literal);
    }
    const values = Float64Array.from(clique, (literal) => (literal & 1 ? -1 : 1));
    const upper = clique.reduce((sum, literal, p) => sum + values[p] * domain.valueOf(literal), 1);
    return {
      index: Int32Array.from(clique, (literal) => literal >> 1),
      values,
      lower: -Infinity,
      upper,
    };
  }
}
