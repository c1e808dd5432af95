// What the value of one integer variable implies for another variable, as the rows show it and as
// probing the fractional binary variables finds it: cliques among binaries, and variable bounds.
import { CliqueTable, columnOf, inequalitiesOf, negated, signedBy } from "@qp/propagation/internal";
import type { Domain } from "@qp/propagation/internal";
import type { Subproblem } from "../subproblem.js";

/** Probing may take this share of the tree's work, and this much more. */
const SHARE = 0.05;
const FREE_WORK = 2e6;
/** The clique table may hold this many literals for each entry of the matrix, and this many more. */
const LITERALS_PER_ENTRY = 2;
const FREE_LITERALS = 100_000;
/** Probing adds no variable bound to a signed variable that has this many. */
const MOST_BOUNDS_PER_VARIABLE = 50;
/** A variable bound is not worth having unless its slope lies between this and its inverse. */
const LEAST_SLOPE = 1e-6;

/** A bound on a variable that is constant + slope · (an integer variable). */
export interface VariableBound {
  integer: number;
  slope: number;
  constant: number;
}

export class Implications {
  readonly cliques: CliqueTable;
  /** The variable bounds of each signed variable that has any: lower ones for xⱼ, upper ones for −xⱼ. */
  readonly variableBounds = new Map<number, VariableBound[]>();
  private readonly isProbed: Uint8Array;
  private readonly mostLiterals: number;
  private work = 0;

  /** The domain is the subproblem's scratch domain. */
  constructor(
    private readonly subproblem: Subproblem,
    domain: Domain,
  ) {
    const { model, run } = subproblem;
    const { n, rowLower, rowUpper } = model.problem;
    const rows = inequalitiesOf(model.rows, rowLower, rowUpper);
    this.isProbed = new Uint8Array(n);
    this.mostLiterals = FREE_LITERALS + LITERALS_PER_ENTRY * model.size;
    this.cliques = new CliqueTable(n);
    this.cliques.addFrom(rows, domain, run.strategy.feasibilityTolerance, this.mostLiterals);
    this.readVariableBounds(domain);
    subproblem.spend(this.cliques.work + 2 * model.size);
  }

  /** Probes those variables that are new. One that can go only one way becomes a new global bound. */
  probe(fractional: readonly number[], domain: Domain): void {
    const { subproblem, cliques } = this;
    for (const j of fractional) {
      if (this.work > FREE_WORK + SHARE * subproblem.work) return;
      if (this.isProbed[j] === 1 || !domain.isBinary(j)) continue;
      this.isProbed[j] = 1;
      const [before, tableWork] = [subproblem.work, cliques.work];
      for (const literal of [2 * j, 2 * j + 1]) {
        if (domain.decide(literal, domain.greatest(literal))) this.record(literal, domain);
        else subproblem.newGlobalBounds.push(negated(literal), 0 - domain.globalBound[literal]);
        domain.backtrack(0);
      }
      subproblem.spend(cliques.work - tableWork);
      this.work += subproblem.work - before;
    }
  }

  /** Notes what the domain holds beyond level 0, where the literal was decided. */
  private record(literal: number, domain: Domain): void {
    const { trail, globalBound, isInteger } = domain;
    const { cliques } = this;
    const excluded: number[] = [];
    for (let p = domain.endOfLevel(0) + 1; p < trail.length; p++) {
      const s = trail.variable[p];
      if (domain.position[s] !== p) continue;
      const isBinary =
        isInteger[columnOf(s)] === 1 && globalBound[s] + globalBound[negated(s)] === -1;
      if (isBinary) excluded.push(negated(s));
      else {
        // s ≥ its global bound + rise · (literal − the literal's global bound).
        const [rise, sign] = [trail.value[p] - globalBound[s], s & 1 ? -1 : 1];
        const constant = sign * (globalBound[s] - rise * globalBound[literal]);
        const slope = sign * (literal & 1 ? -rise : rise);
        const known = this.variableBounds.get(s)?.length ?? 0;
        if (rise < 1 / LEAST_SLOPE && known < MOST_BOUNDS_PER_VARIABLE)
          this.addBound(s, { integer: columnOf(literal), slope, constant });
      }
    }
    if (excluded.length === 0 || cliques.size > this.mostLiterals) return;
    const known = new Set(cliques.neighbours(literal));
    for (const other of excluded) if (!known.has(other)) cliques.add([literal, other]);
    cliques.work += 10 * known.size;
  }

  private readVariableBounds(domain: Domain): void {
    const { problem, rows, isInteger, isImplied } = this.subproblem.model;
    const { colStart, rowIndex, values } = rows;
    for (let i = 0; i < problem.m; i++) {
      if (colStart[i + 1] - colStart[i] !== 2) continue;
      for (const [p, q] of [
        [colStart[i], colStart[i] + 1],
        [colStart[i] + 1, colStart[i]],
      ]) {
        const [j, a, integer] = [rowIndex[p], values[p], rowIndex[q]];
        const isSwitch =
          domain.isBinary(integer) || (isInteger[integer] && !isImplied[integer] && !isInteger[j]);
        if (!isSwitch || (domain.isBinary(j) && !isImplied[j])) continue;
        const slope = -values[q] / a;
        const [lower, upper] = [problem.rowLower[i], problem.rowUpper[i]];
        if (upper < Infinity)
          this.addBound(signedBy(j, -a), { integer, slope, constant: upper / a });
        if (lower > -Infinity)
          this.addBound(signedBy(j, a), { integer, slope, constant: lower / a });
      }
    }
  }

  private addBound(s: number, bound: VariableBound): void {
    const bounds = this.variableBounds.get(s) ?? [];
    this.cliques.work += 20;
    if (!(Math.abs(bound.slope) > LEAST_SLOPE)) return;
    this.variableBounds.set(s, bounds);
    bounds.push(bound);
  }
}
