// Between the caller's states and the tableau: reading them off, and starting from them.
import { State, type Vector } from "@qp/core";
import { NONE } from "./basis.js";
import { chooseBasis } from "./choose-basis.js";
import { Side } from "./point.js";
import { largestEntry } from "./reshape.js";
import type { Tableau } from "./tableau.js";

interface States {
  columnState: Int8Array;
  rowState: Int8Array;
}

/** The state for each side, from `Side.Upper` on. */
const STATE_OF_SIDE = Int8Array.of(
  State.AtUpper,
  State.Equality,
  State.AtLower,
  State.Held,
  State.Superbasic,
  State.Inactive,
);

/** A basis this near to the present one is reached by updates, on pivots of at least this size. */
const MOST_EXCHANGES = 12;
const SAFE_PIVOT = 1e-3;

export function stateOf(side: Side): number {
  return STATE_OF_SIDE[side - Side.Upper];
}

/** The states of the columns and of the rows, in new arrays. */
export function readStates({ form: { n, m }, point: { side } }: Tableau): States {
  const [columnState, rowState] = [new Int8Array(n), new Int8Array(m)];
  for (let j = 0; j < n; j++) columnState[j] = stateOf(side[j]);
  for (let i = 0; i < m; i++) rowState[i] = stateOf(side[n + i]);
  return { columnState, rowState };
}

/** Holds every variable at x clipped to its bounds, and every slack at its row's activity. */
export function startAt({ form, point }: Tableau, x: Vector | undefined): void {
  const { n, m, unit } = form;
  for (let j = 0; j < n; j++) point.hold(j, (x?.[j] ?? 0) / unit[j]);
  point.x.fill(0, n);
  const activity = new Float64Array(m);
  form.residual(point.x, activity);
  for (let i = 0; i < m; i++) point.x[n + i] = -activity[i];
  point.side.fill(Side.Held, n);
}

/** Takes on the states; rows beyond the end of `rowState` are basic. */
export function adoptStates(tableau: Tableau, columnState: Vector, rowState: Vector): void {
  const { n, m } = tableau.form;
  const { side } = tableau.point;
  for (let j = 0; j < n; j++) side[j] = sideOf(columnState[j]);
  for (let i = 0; i < m; i++) side[n + i] = i < rowState.length ? sideOf(rowState[i]) : Side.Basic;
  adoptSides(tableau);
}

/**
 * Makes the basis agree with the sides. A wrong number of basic variables is put right here, and a
 * singular B when it is factorized.
 */
export function adoptSides(tableau: Tableau): void {
  const { basis, point, form, progress } = tableau;
  const basics = point.variablesFrom(Side.Basic);
  progress.work += 2 * point.side.length;
  if (basics.length > form.m) chooseBasis(tableau, basics);
  else if (basics.length < form.m) chooseBasis(tableau, point.variablesFrom(Side.Superbasic));
  else if (!exchangeInto(tableau, basics)) basis.assign(basics);
}

function sideOf(state: number): Side {
  switch (state) {
    case State.AtLower:
    case State.Equality:
      return Side.Lower;
    case State.AtUpper:
      return Side.Upper;
    case State.Held:
      return Side.Held;
    case State.Superbasic:
      return Side.Superbasic;
    default:
      return Side.Basic;
  }
}

/** Brings B into line with the sides by updating its factors, if few columns differ. */
function exchangeInto({ basis, point: { side } }: Tableau, basics: Int32Array): boolean {
  if (basis.due !== undefined) return false;
  const entering: number[] = [];
  for (let r = 0; r < basics.length; r++) {
    if (basis.position[basics[r]] === NONE && entering.push(basics[r]) > MOST_EXCHANGES)
      return false;
  }
  const isLeaving = (r: number): boolean => side[basis.basic[r]] !== Side.Basic;
  for (const k of entering) {
    if (basis.due !== undefined) return false;
    const r = largestEntry(basis.tableauColumn(k), isLeaving, SAFE_PIVOT);
    if (r === NONE) return false;
    basis.exchange(r, k);
  }
  return true;
}
