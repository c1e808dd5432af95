// Ranges over which an optimal basis stays optimal. A basic variable's cost is limited by a ratio
// test along its row of the tableau, and an active bound by one along its column.
import {
  QpError,
  type Problem,
  type Ranges,
  type Sensitivity,
  type SparseSettings,
  type Start,
  type Status,
} from "@qp/core";
import {
  conicField,
  logicField,
  Budget,
  checkSettings,
  interruptionOf,
  validate,
  validateStart,
} from "@qp/core/internal";
import { NONE } from "./basis.js";
import { LiveLP } from "./live-lp.js";
import { withDefaults } from "./parameters.js";
import { Side } from "./point.js";
import { Progress } from "./progress.js";
import type { Tableau } from "./tableau.js";

/** A change that may go down by `down` ≤ 0 and up by `up` ≥ 0. */
type Room = { down: number; up: number };

/** A smaller entry of the tableau is taken for rounding error. */
const SMALLEST_ENTRY = 1e-9;
/** A solve may visit far more entries than it returns. */
const LEAST_WORK = 20_000;

/**
 * The sensitivity ranges of an LP at an optimal result. A result that is not a vertex is first
 * moved to one. Throws `QpError` for a QP, for integers, for an LP with no optimum, and
 * (with the code `interrupted`) when `timeLimit` or `shouldStop` ends the work.
 */
export function sensitivity(
  problem: Problem,
  result: Start,
  settings: Pick<SparseSettings, "sense" | "infiniteBound" | "timeLimit" | "shouldStop"> = {},
): Sensitivity {
  checkSettings(settings, "sparse");
  const budget = new Budget(settings);
  const valid = validate(problem, settings);
  const other = valid.H ? "H" : valid.integer.length > 0 ? "integer" : undefined;
  const field = logicField(valid) ?? conicField(valid) ?? other;
  if (field !== undefined) {
    throw new QpError("unsupported", `Sensitivity ranges are for LP, but ${field} is given.`, {
      field,
    });
  }
  const start = validateStart(result, valid.n, valid.m);
  const progress = new Progress(undefined);
  progress.begin(budget, withDefaults(valid, {}).iterationLimit);
  let status: Status;
  try {
    const lp = new LiveLP(valid, { algorithm: "dual" }, progress);
    lp.start(start);
    status = lp.solve();
    if (status === "optimal") return allRanges(lp.tableau, valid.c);
  } catch (error) {
    status = interruptionOf(error);
  }
  if (status === "time-limit" || status === "stopped") {
    throw new QpError("interrupted", `The sensitivity ranges were not finished (${status}).`);
  }
  const message = `Sensitivity ranges need an optimum, but solving the problem ends in ${status}.`;
  throw new QpError("unsupported", message, { field: "result" });
}

function allRanges(tableau: Tableau, c: Float64Array): Sensitivity {
  const { n, m, unit, costUnit } = tableau.form;
  const { basis, progress } = tableau;
  const [cost, lower, upper] = [ranges(n), ranges(n + m), ranges(n + m)];
  for (let k = 0; k < n + m; k++) {
    if (k < n) record(cost, k, c[k], costRoom(tableau, k), costUnit / unit[k]);
    boundRanges(tableau, k, lower, upper);
    progress.spend(LEAST_WORK + basis.row.count + basis.column.count);
  }
  const part = ({ from, to }: Ranges, begin: number, end: number): Ranges => ({
    from: from.slice(begin, end),
    to: to.slice(begin, end),
  });
  return {
    c: cost,
    lower: part(lower, 0, n),
    upper: part(upper, 0, n),
    rowLower: part(lower, n, n + m),
    rowUpper: part(upper, n, n + m),
  };
}

function ranges(length: number): Ranges {
  return { from: new Float64Array(length), to: new Float64Array(length) };
}

function record({ from, to }: Ranges, k: number, value: number, room: Room, unit: number): void {
  from[k] = value + unit * (unit > 0 ? room.down : room.up);
  to[k] = value + unit * (unit > 0 ? room.up : room.down);
}

/** Narrows the room so that value + rate · change stays from `lower` to `upper`. */
function keepWithin(room: Room, value: number, rate: number, lower: number, upper: number): void {
  if (Math.abs(rate) < SMALLEST_ENTRY) return;
  const toLower = Math.min(0, lower - value) / rate;
  const toUpper = Math.max(0, upper - value) / rate;
  room.down = Math.max(room.down, Math.min(toLower, toUpper));
  room.up = Math.min(room.up, Math.max(toLower, toUpper));
}

function costRoom({ basis, point: { side }, costs: { d } }: Tableau, j: number): Room {
  const room = { down: -Infinity, up: Infinity };
  const keepSign = (k: number, rate: number): void => {
    if (side[k] === Side.Fixed) return;
    keepWithin(
      room,
      d[k],
      rate,
      side[k] === Side.Upper ? -Infinity : 0,
      side[k] === Side.Lower ? Infinity : 0,
    );
  };
  if (basis.position[j] === NONE) keepSign(j, 1);
  else {
    const { values, index, count } = basis.price(basis.inverseRow(basis.position[j]));
    for (let p = 0; p < count; p++) keepSign(index[p], -values[index[p]]);
  }
  return room;
}

function boundRanges(
  { form, basis, point }: Tableau,
  k: number,
  below: Ranges,
  above: Ranges,
): void {
  const { x, lower, upper, side } = point;
  const value = x[k] * form.unit[k];
  const room = { down: -Infinity, up: Infinity };
  if (side[k] <= Side.Lower) {
    const { values, index, count } = basis.tableauColumn(k);
    for (let p = 0; p < count; p++) {
      const basic = basis.basic[index[p]];
      keepWithin(room, x[basic], -values[index[p]], lower[basic], upper[basic]);
    }
    if (side[k] === Side.Lower) keepWithin(room, x[k], 1, -Infinity, upper[k]);
    if (side[k] === Side.Upper) keepWithin(room, x[k], 1, lower[k], Infinity);
  } else if (lower[k] === upper[k]) room.down = room.up = 0;

  // A bound that holds nothing may come as far as the value.
  const both = lower[k] === upper[k];
  record(
    below,
    k,
    value,
    both || side[k] === Side.Lower ? room : { down: -Infinity, up: 0 },
    form.unit[k],
  );
  record(
    above,
    k,
    value,
    both || side[k] === Side.Upper ? room : { down: 0, up: Infinity },
    form.unit[k],
  );
}
