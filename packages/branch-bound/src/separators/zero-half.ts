// Zero-half cuts: half the sum of some rows in whole numbers, rounded down. Such a cut is violated if the
// sides add up to an odd number, and the rows' slacks and the variables with odd coefficients to less
// than 1. The sums are sought by Gaussian elimination modulo 2 (Koster, Zymolka and Kutschka).
import type { SeparationRound } from "./round.js";
import type { Separator } from "./separator.js";
import { TIGHT } from "./vertex.js";

const MOST_ROWS = 2000;
const MOST_CUTS = 100;
/** The slacks and odd variables of a sum may add up to this. */
const HEAVIEST = 0.9;
const METHODS = { covers: false, wholeRows: true };

/** A sum of rows, modulo 2. */
interface ParityRow {
  /** The variables off their bounds that have odd coefficients, and the rows in the sum; both in order. */
  columns: number[];
  rows: number[];
  isOdd: boolean;
  /** The sum of the rows' slacks. */
  slack: number;
}

export class ZeroHalfSeparator implements Separator {
  readonly name = "zero-half";

  separate(round: SeparationRound): void {
    const { vertex } = round;
    const offBound = (j: number): number =>
      Math.min(vertex.value[j] - vertex.lower[j], vertex.upper[j] - vertex.value[j]);
    const system = parityRows(round, offBound);
    const seen = new Set<string>();
    const tryCut = ({ columns, rows, isOdd, slack }: ParityRow): void => {
      if (!isOdd || columns.reduce((sum, j) => sum + offBound(j), slack) > HEAVIEST) return;
      if (seen.size >= MOST_CUTS || seen.size === seen.add(rows.join()).size) return;
      round.equation.clear();
      for (const i of rows) round.addRow(i, 0.5);
      round.cutFromEquation(1, METHODS);
    };

    const holding = new Map<number, ParityRow[]>();
    const note = (row: ParityRow, j: number): unknown =>
      holding.get(j)?.push(row) ?? holding.set(j, [row]);
    for (const row of system) for (const j of row.columns) note(row, j);
    system.forEach(tryCut);
    for (const pivot of system.filter(({ slack }) => slack <= TIGHT)) {
      if (round.isSpent || seen.size >= MOST_CUTS) return;
      if (pivot.columns.length === 0) continue;
      const j = pivot.columns.reduce((best, k) => (offBound(k) > offBound(best) ? k : best));
      for (const row of holding.get(j) ?? []) {
        round.work += row.columns.length;
        if (row === pivot || !row.columns.includes(j)) continue;
        row.columns = symmetricDifference(row.columns, pivot.columns);
        row.rows = symmetricDifference(row.rows, pivot.rows);
        row.isOdd = row.isOdd !== pivot.isOdd;
        for (const k of pivot.columns) if (k !== j) note(row, k);
        round.work += 40 + 10 * (row.columns.length + row.rows.length + pivot.columns.length);
        tryCut(row);
      }
      holding.set(j, [pivot]);
    }
  }
}

/** The rows in whole numbers that are nearly tight, with each variable measured from its nearer bound. */
function parityRows(round: SeparationRound, offBound: (j: number) => number): ParityRow[] {
  const { n, rows, isWhole, value, lower, upper } = round.vertex;
  const nearerBound = (k: number): number =>
    upper[k] - value[k] < value[k] - lower[k] ? upper[k] : lower[k];
  const system: ParityRow[] = [];
  for (let i = 0; i < rows.length; i++) {
    const slack = Math.max(0, offBound(n + i));
    if (isWhole[n + i] === 0 || slack > HEAVIEST) continue;
    const { index, values } = rows[i];
    const columns: number[] = [];
    let side = nearerBound(n + i);
    for (let p = 0; p < index.length; p++) {
      if (values[p] % 2 === 0) continue;
      side += nearerBound(index[p]);
      if (offBound(index[p]) > TIGHT) columns.push(index[p]);
    }
    round.work += 20 + 5 * index.length;
    if (columns.length === 0 && side % 2 === 0) continue;
    if (Number.isFinite(side))
      system.push({
        columns: columns.sort((a, b) => a - b),
        rows: [i],
        isOdd: side % 2 !== 0,
        slack,
      });
  }
  return system
    .sort((a, b) => a.slack - b.slack || a.columns.length - b.columns.length)
    .slice(0, MOST_ROWS);
}

function symmetricDifference(a: number[], b: number[]): number[] {
  const result: number[] = [];
  for (let p = 0, q = 0; p < a.length || q < b.length;) {
    if (q === b.length || a[p] < b[q]) result.push(a[p++]);
    else if (p === a.length || b[q] < a[p]) result.push(b[q++]);
    else [p, q] = [p + 1, q + 1];
  }
  return result;
}
