// The least sum of changes to the bounds that makes a problem feasible. It is the optimum of the
// elastic problem, in which each finite bound has a variable of cost 1 by which it may be broken:
// a unit column for a row, and a copy of its own column for a variable. A copy would not reach into a
// quadratic row or a cone, so the bounds of their variables first become rows.
import { multiply, PrimalPoint, Tolerance, transpose, ValidProblem } from "@qp/core/internal";
import type { Explanation, SolveSettings, SparseMatrix } from "@qp/core";
import { solve } from "../solve.js";
import { describeBound, droppableBounds, lowerOf, rowsThatAreCones, upperOf } from "./bounds.js";

export function leastRelaxation(
  problem: ValidProblem,
  loosest: Float64Array,
  settings: SolveSettings,
): Explanation["relaxation"] {
  const { n, m, A } = problem;
  // A copy of its column would let a switch, or a member of an ordered set, escape its logic.
  const inSets = new Set(problem.sos?.flatMap(({ columns }) => [...columns]));
  // A row that is a cone is convex only at its own side.
  const conicRows = new Set(rowsThatAreCones(problem).map(({ row }) => row));
  const { moved, placeOf } = withCurvedBoundsAsRows(problem, loosest);
  const bounds = droppableBounds(problem, loosest).filter((bound) => {
    const k = bound >> 1;
    const mayBreak = placeOf(bound) !== bound || !Number.isFinite(loosest[bound]);
    return mayBreak && !inSets.has(k) && !conicRows.has(k - n);
  });
  const elastic = bounds.map(placeOf);
  const result = solve(elasticProblem(moved, elastic), settings);
  if (result.status !== "optimal") return undefined;

  const values = new Float64Array(n + m);
  values.set(result.x.subarray(0, n));
  elastic.forEach((bound, e) => {
    if (bound >> 1 < n) values[bound >> 1] += outward(bound) * result.x[n + e];
  });
  const x = values.slice(0, n);
  if (problem.quadraticRows) values.set(new PrimalPoint(problem, x).activity, n);
  else multiply(A, x, values.subarray(n));
  const changes = bounds
    .map((bound) => ({ ...describeBound(problem, bound), relaxed: values[bound >> 1] }))
    .filter(({ side, value, relaxed }) => {
      const change = side === "upper" ? relaxed - value : value - relaxed;
      return change > Tolerance.cancellation * Math.max(1, Math.abs(value));
    });
  const total = changes.reduce((sum, { value, relaxed }) => sum + Math.abs(relaxed - value), 0);
  return { total, changes, x };
}

/** The problem with those bounds in unit rows after its own, and the new number of each bound. */
function withCurvedBoundsAsRows(
  problem: ValidProblem,
  loosest: Float64Array,
): { moved: ValidProblem; placeOf: (bound: number) => number } {
  const {
    n,
    m,
    quadraticRows = [],
    cones = [],
    sos = [],
    semicontinuous = [],
    indicators = [],
  } = problem;
  const curved = new Set([...quadraticRows, ...cones].flatMap(({ columns }) => [...columns]));
  for (const j of semicontinuous) curved.delete(j);
  for (const { column } of indicators) curved.delete(column);
  for (const j of sos.flatMap(({ columns }) => [...columns])) curved.delete(j);
  if (curved.size === 0) return { moved: problem, placeOf: (bound) => bound };

  const columns = [...curved];
  const rowOf = new Map(columns.map((j, k) => [j, m + k]));
  const rows = transpose(problem.A);
  const moved = new ValidProblem({
    ...problem,
    A: transpose({
      rows: n,
      cols: m + columns.length,
      colStart: Int32Array.from([
        ...rows.colStart,
        ...columns.map((_, k) => rows.values.length + k + 1),
      ]),
      rowIndex: Int32Array.from([...rows.rowIndex, ...columns]),
      values: Float64Array.from([...rows.values, ...columns.map(() => 1)]),
    }),
    rowLower: Float64Array.from([...problem.rowLower, ...columns.map((j) => problem.lower[j])]),
    rowUpper: Float64Array.from([...problem.rowUpper, ...columns.map((j) => problem.upper[j])]),
    lower: problem.lower.map((value, j) => (curved.has(j) ? loosest[lowerOf(j)] : value)),
    upper: problem.upper.map((value, j) => (curved.has(j) ? loosest[upperOf(j)] : value)),
  });
  const placeOf = (bound: number): number => {
    const i = rowOf.get(bound >> 1);
    return i === undefined ? bound : lowerOf(n + i) + (bound & 1);
  };
  return { moved, placeOf };
}

const outward = (bound: number): number => (bound & 1 ? 1 : -1);

function elasticProblem(problem: ValidProblem, bounds: number[]): ValidProblem {
  const { n, lower, upper, rowLower, rowUpper } = problem;
  const extended = (values: Float64Array, rest: number): Float64Array => {
    const all = new Float64Array(n + bounds.length).fill(rest);
    all.set(values);
    return all;
  };
  // Every value between crossed bounds breaks them by the same sum.
  const ordered = (a: Float64Array, b: Float64Array, pick: typeof Math.min): Float64Array =>
    a.map((value, k) => pick(value, b[k]));
  const isInteger = new Set(problem.integer);
  const withRoomForAnInteger = (low: number, j: number): number =>
    isInteger.has(j) && Math.ceil(low) > Math.max(lower[j], upper[j]) ? Math.floor(low) : low;
  return new ValidProblem({
    ...problem,
    sense: "minimize",
    c: extended(new Float64Array(n), 1),
    offset: 0,
    H: undefined,
    A: withElasticColumns(problem.A, bounds),
    lower: extended(ordered(lower, upper, Math.min).map(withRoomForAnInteger), 0),
    upper: extended(ordered(lower, upper, Math.max), Infinity),
    rowLower: ordered(rowLower, rowUpper, Math.min),
    rowUpper: ordered(rowLower, rowUpper, Math.max),
    integer: [
      ...problem.integer,
      ...bounds.flatMap((bound, e) => (isInteger.has(bound >> 1) ? [n + e] : [])),
    ],
    names: {},
  });
}

function withElasticColumns(A: SparseMatrix, bounds: number[]): SparseMatrix {
  const [colStart, rowIndex, values] = [
    Array.from(A.colStart),
    Array.from(A.rowIndex),
    Array.from(A.values),
  ];
  for (const bound of bounds) {
    const k = bound >> 1;
    if (k >= A.cols) {
      rowIndex.push(k - A.cols);
      values.push(-outward(bound));
    } else {
      for (let p = A.colStart[k]; p < A.colStart[k + 1]; p++) {
        rowIndex.push(A.rowIndex[p]);
        values.push(outward(bound) * A.values[p]);
      }
    }
    colStart.push(values.length);
  }
  return {
    rows: A.rows,
    cols: A.cols + bounds.length,
    colStart: Int32Array.from(colStart),
    rowIndex: Int32Array.from(rowIndex),
    values: Float64Array.from(values),
  };
}
