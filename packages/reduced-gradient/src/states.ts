// Between the caller's states and the tableau: reading them off, and starting from them.
import { State, type Vector } from "@qp/core";
import { NONE } from "./basis.js";
import { chooseBasis } from "./choose-basis.js";
import { Side } from "./point.js";
import type { Tableau } from "./tableau.js";

export interface States {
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

export function readStates({ form: { n, m }, point: { side } }: Tableau): States {
  const [columnState, rowState] = [new Int8Array(n), new Int8Array(m)];
  for (let j = 0; j < n; j++) columnState[j] = STATE_OF_SIDE[side[j] - Side.Upper];
  for (let i = 0; i < m; i++) rowState[i] = STATE_OF_SIDE[side[n + i] - Side.Upper];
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

/**
 * Takes on the states; rows beyond the end of `rowState` are basic. A wrong number of basic
 * variables is put right here, and a singular B when it is factorized.
 */
export function adoptStates(tableau: Tableau, columnState: Vector, rowState: Vector): void {
  const { n, m } = tableau.form;
  const { side } = tableau.point;
  let basics = 0;
  for (let k = 0; k < n + m; k++) {
    side[k] = sideOf(k < n ? columnState[k] : k - n < rowState.length ? rowState[k - n] : 0);
    if (side[k] === Side.Basic) basics++;
  }
  if (basics === m && exchangeInto(tableau)) return;
  const least = basics < m ? Side.Superbasic : Side.Basic;
  const candidates = new Int32Array(n + m);
  let count = 0;
  for (let k = 0; k < n + m; k++) if (side[k] >= least) candidates[count++] = k;
  if (basics === m) tableau.basis.assign(candidates.subarray(0, m));
  else chooseBasis(tableau, candidates.subarray(0, count));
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
function exchangeInto({ basis, point: { side } }: Tableau): boolean {
  if (basis.due !== undefined) return false;
  const entering: number[] = [];
  for (let k = 0; k < side.length; k++) {
    if (side[k] !== Side.Basic || basis.position[k] !== NONE) continue;
    if (entering.push(k) > MOST_EXCHANGES) return false;
  }
  for (const k of entering) {
    if (basis.due !== undefined) return false;
    const { values, index, count } = basis.tableauColumn(k);
    let [best, largest] = [NONE, SAFE_PIVOT];
    for (let p = 0; p < count; p++) {
      const r = index[p];
      if (side[basis.basic[r]] === Side.Basic || Math.abs(values[r]) < largest) continue;
      best = r;
      largest = Math.abs(values[r]);
    }
    if (best === NONE) return false;
    basis.exchange(best, k);
  }
  return true;
}
