// A set-packing row says that at most one of its literals is true. It is extended by literals that
// conflict with all of its own, and the set-packing rows that it then contains are dropped. So many
// short rows become a few long ones, with a tighter relaxation.
import { CliqueTable, columnOf, signedBy } from "@qp/propagation/internal";
import { NONE } from "../../linked-matrix.js";
import { directionOf, type IntegerProblem } from "../integer-problem.js";
import { Snapshot } from "../snapshot.js";

/** The work allowed for each entry of the matrix, and for each entry of a row that is dropped. */
const WORK_PER_ENTRY = 50;
const WORK_PER_DROPPED = 500;
const MOST_WORK = 3e7;
/** The table of cliques may hold this many literals for each entry of the matrix. */
const LITERALS_PER_ENTRY = 3;

export function mergeCliques(problem: IntegerProblem): void {
  const { matrix, rowRemoved } = problem;
  const signs = Int8Array.from(rowRemoved, (_, i) => packingSide(problem, i));
  const order: number[] = [];
  signs.forEach((sign, i) => sign !== 0 && order.push(i));
  if (!order.some((i) => !problem.isEquation(i))) return;
  order.sort((i, k) => matrix.rows.length[k] - matrix.rows.length[i]);

  const merging = new Merging(problem, signs);
  const { table } = merging;
  const allowed = table.work + WORK_PER_ENTRY * matrix.entries;
  for (const i of order) {
    if (table.work > Math.min(MOST_WORK, allowed + WORK_PER_DROPPED * merging.dropped)) break;
    const work = table.work;
    if (rowRemoved[i] === 0) merging.merge(i);
    problem.spend(table.work - work);
  }
  merging.extendTheRest();
}

/** The sign of the side on which row i is a set-packing row or equation; or 0. */
function packingSide(problem: IntegerProblem, i: number): number {
  const { activities, matrix } = problem;
  if (matrix.rows.length[i] < 2 || activities.continuous[i] > 0) return 0;
  if (activities.smallest[i] !== 1 || activities.widest[i] !== 1) return 0;
  if (problem.soleSide(i) === 0 && !problem.isEquation(i)) return 0;
  const { rows, columns } = matrix;
  for (let p = rows.first[i]; p !== NONE; p = rows.next[p], matrix.visits++) {
    if (!problem.isBinary(columns.of[p])) return 0;
  }
  return activities.slack(i, 1) === 1 ? 1 : activities.slack(i, -1) === 1 ? -1 : 0;
}

/** Literals are numbered as in the snapshot. */
class Merging {
  readonly table: CliqueTable;
  /** The entries of the rows dropped so far. */
  dropped = 0;
  private readonly snapshot: Snapshot;
  /** For each row, how many of its literals are in the clique at hand. */
  private readonly shared: Int32Array;
  private touched: number[] = [];
  /** Extensions that replace no row. They wait, since the matrix has only so much room. */
  private readonly waiting: { i: number; extension: number[] }[] = [];

  constructor(
    private readonly problem: IntegerProblem,
    private readonly signs: Int8Array,
  ) {
    const { inequalities, domain, columns } = (this.snapshot = new Snapshot(problem));
    this.table = new CliqueTable(columns.length);
    const most = LITERALS_PER_ENTRY * problem.matrix.entries;
    this.table.addFrom(inequalities, domain, problem.tolerance, most);
    this.shared = new Int32Array(signs.length);
    problem.spend(this.table.work);
  }

  merge(i: number): void {
    const { problem, shared } = this;
    const { matrix } = problem;
    const { index, value } = matrix.copyRow(i);
    const literals = index.map((j, t) =>
      signedBy(this.snapshot.place[j], this.signs[i] * value[t]),
    );
    const extension = problem.isEquation(i) ? [] : this.extend(literals);
    for (const s of [...literals, ...extension]) this.count(s);
    const contained = this.touched.filter(
      (k) => k !== i && shared[k] === matrix.rows.length[k] && !problem.isEquation(k),
    );
    const freed = contained.reduce((sum, k) => sum + shared[k], 0);
    for (const k of this.touched) shared[k] = 0;
    this.touched = [];
    if (freed > 0 && extension.length <= freed + matrix.room) {
      for (const k of contained) problem.removeRow(k);
      for (const s of extension) this.addLiteral(i, s);
      this.dropped += freed;
    } else if (extension.length > 0) this.waiting.push({ i, extension });
  }

  extendTheRest(): void {
    const { matrix, rowRemoved } = this.problem;
    for (const { i, extension } of this.waiting) {
      if (rowRemoved[i] === 1 || extension.length > matrix.room) continue;
      for (const s of extension) this.addLiteral(i, s);
    }
  }

  /** Literals that make the clique a maximal one, chosen greedily. */
  private extend(literals: number[]): number[] {
    const { table } = this;
    const degree = (s: number): number => table.cliquesOf(s).length;
    const [rarest, ...others] = literals.sort((s, t) => degree(s) - degree(t));
    if (degree(rarest) < 2) return [];
    const own = new Set(literals.map(columnOf));
    const candidates = table.neighbours(rarest).filter((s) => !own.has(columnOf(s)));
    for (const s of others) if (candidates.length > 0) table.keepAdjacent(s, candidates);
    candidates.sort((s, t) => degree(s) - degree(t));
    const extension: number[] = [];
    table.grow(extension, candidates);
    return extension;
  }

  /** Counts a literal in each set-packing row that has it. */
  private count(s: number): void {
    const { rows, columns, value } = this.problem.matrix;
    const j = this.snapshot.columns[columnOf(s)];
    for (let p = columns.first[j]; p !== NONE; p = columns.next[p]) {
      const k = rows.of[p];
      if (this.signs[k] * value[p] === directionOf(s) && this.shared[k]++ === 0)
        this.touched.push(k);
    }
    this.table.work += columns.length[j];
  }

  private addLiteral(i: number, s: number): void {
    const { problem } = this;
    const j = this.snapshot.columns[columnOf(s)];
    const a = this.signs[i] * directionOf(s);
    problem.matrix.add(i, j, a);
    problem.shiftRow(i, -a * problem.limit(j, -directionOf(s)));
    problem.touchRow(i);
    problem.changedColumns.add(j);
    problem.tightenings++;
  }
}
