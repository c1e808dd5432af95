// The integer solutions of equations Ax = b with whole data are  x = x₀ + Bt  for integer t. They are
// found one equation at a time by Euclid's algorithm, in integers of any size. There may be none; and
// xⱼ ≡ x₀ⱼ modulo the divisor of row j of B, which rounds its bounds, or fixes it if that row is zero.
import { DisjointSets } from "@qp/core/internal";
import { minus, plus } from "@qp/propagation/internal";
import { NONE, type Line } from "../../linked-matrix.js";
import { Infeasible, type IntegerProblem } from "../integer-problem.js";

/** Equations that share variables are solved together up to this size, and otherwise one by one. */
const MOST_EQUATIONS = 8;
const MOST_VARIABLES = 24;
/** An operation on integers of any size costs as much as visiting this many entries. */
const WORK_PER_OPERATION = 10;
const MOST_WORK = 2e6;

interface Equation extends Line {
  side: number;
}

export function solveIntegerEquations(problem: IntegerProblem): void {
  const equations = wholeEquations(problem);
  if (equations.length === 0) return;
  const linked = new DisjointSets(problem.c.length);
  for (const { index } of equations) for (const j of index) linked.join(index[0], j);
  const limit = problem.work + MOST_WORK;
  for (const system of linked.group(equations, ({ index }) => index[0])) {
    const isSmall = system.length <= MOST_EQUATIONS && variablesOf(system).length <= MOST_VARIABLES;
    for (const part of isSmall ? [system] : system.map((equation) => [equation])) {
      // An equation with two unit coefficients leaves each variable free.
      const isIdle = part.length === 1 && part[0].value.filter((a) => a * a === 1).length > 1;
      if (!isIdle && problem.work < limit) solveSystem(problem, part);
    }
  }
}

/** The short equations in integers, not all binary, whose data are whole. */
function wholeEquations(problem: IntegerProblem): Equation[] {
  const { matrix, rowLower, integer } = problem;
  const equations: Equation[] = [];
  for (let i = 0; i < rowLower.length; i++) {
    if (matrix.rows.first[i] === NONE || matrix.rows.length[i] > MOST_VARIABLES) continue;
    if (!problem.isEquation(i) || !Number.isInteger(rowLower[i])) continue;
    const { index, value } = matrix.copyRow(i);
    const isWhole = index.every((j, t) => integer[j] === 1 && Number.isInteger(value[t]));
    if (isWhole && !index.every((j) => problem.isBinary(j)))
      equations.push({ index, value, side: rowLower[i] });
  }
  return equations;
}

function variablesOf(system: Equation[]): number[] {
  return [...new Set(system.flatMap(({ index }) => index))];
}

function solveSystem(problem: IntegerProblem, system: Equation[]): void {
  const variables = variablesOf(system);
  const point = variables.map(() => 0n);
  const basis = variables.map((j) => variables.map((k) => (j === k ? 1n : 0n)));
  for (const { index, value, side } of system) {
    const places = index.map((j) => variables.indexOf(j));
    const activity = (x: bigint[]): bigint =>
      places.reduce((sum, place, t) => sum + BigInt(value[t]) * x[place], 0n);
    const rates = basis.map(activity);
    const pivot = gatherRates(problem, basis, rates);
    const rest = BigInt(side) - activity(point);
    if ((pivot === NONE ? rest : rest % rates[pivot]) !== 0n) throw new Infeasible();
    if (pivot !== NONE) addMultiple(point, rest / rates[pivot], basis.splice(pivot, 1)[0]);
  }
  variables.forEach((j, place) => {
    const modulus = basis.reduce((divisor, direction) => gcd(divisor, direction[place]), 0n);
    if (modulus !== 1n) roundBounds(problem, j, point[place], modulus);
  });
}

/** Combines the directions until at most one changes the activity. Returns its index, or NONE. */
function gatherRates(problem: IntegerProblem, basis: bigint[][], rates: bigint[]): number {
  for (;;) {
    let pivot = NONE;
    rates.forEach((rate, k) => {
      if (rate !== 0n && (pivot === NONE || abs(rate) < abs(rates[pivot]))) pivot = k;
    });
    let isDone = true;
    rates.forEach((rate, k) => {
      if (rate === 0n || k === pivot) return;
      addMultiple(basis[k], -(rate / rates[pivot]), basis[pivot]);
      problem.spend(WORK_PER_OPERATION * basis[k].length);
      rates[k] %= rates[pivot];
      isDone &&= rates[k] === 0n;
    });
    if (isDone) return pivot;
  }
}

/** Rounds the bounds of xⱼ inwards to values that are congruent to `residue`. */
function roundBounds(problem: IntegerProblem, j: number, residue: bigint, modulus: bigint): void {
  for (const s of [plus(j), minus(j)]) {
    const [wanted, high] = [s & 1 ? -residue : residue, problem.greatest(s)];
    if (modulus > 0n && high === Infinity) continue;
    const value = modulus === 0n ? wanted : BigInt(high) - modulo(BigInt(high) - wanted, modulus);
    if (value < problem.least(s)) throw new Infeasible();
    if (abs(value) <= Number.MAX_SAFE_INTEGER) problem.limitTo(s, Number(value));
  }
}

function addMultiple(target: bigint[], multiple: bigint, source: bigint[]): void {
  source.forEach((entry, k) => (target[k] += multiple * entry));
}

const abs = (a: bigint): bigint => (a < 0n ? -a : a);
const modulo = (a: bigint, b: bigint): bigint => ((a % b) + b) % b;

function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return abs(a);
}
