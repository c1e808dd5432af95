// The sections ROWS, RHS and RANGES, which together give the objective's name and the rows' bounds.
import { quote } from "@qp/core/internal";
import { faultAt, refusalAt } from "../diagnostics.js";
import type { Draft } from "../model/draft.js";
import { ABSENT } from "../model/name-table.js";
import type { Records } from "./records.js";
import { SetChoice } from "./sets.js";

/** The index that stands for the objective among the rows. */
export const OBJECTIVE = -2;

export type RowType = "N" | "G" | "L" | "E";

/** A right side or a range for some of the rows, with the line that gave it. */
interface RowValues {
  set: SetChoice;
  value: number[];
  line: number[];
}

export class Rows {
  private readonly types: RowType[] = [];
  private readonly rhs: RowValues;
  private readonly ranges: RowValues;
  private wanted: { name: string; line: number } | undefined;
  private hasOffset = false;

  constructor(
    private readonly record: Records,
    private readonly draft: Draft,
  ) {
    this.rhs = { set: new SetChoice("RHS", draft.warnings), value: [], line: [] };
    this.ranges = { set: new SetChoice("RANGES", draft.warnings), value: [], line: [] };
  }

  /** OBJNAME: which N row is the objective. */
  chooseObjective(name: string): void {
    this.wanted = { name, line: this.record.line };
  }

  /** A record of ROWS: type, name. */
  declare(): void {
    const { record, draft } = this;
    record.dropCommentAt(2);
    const type = record.field(0).toUpperCase();
    if (type === "N" && record.count === 6 && record.isNumber(2)) {
      throw refusalAt(record.line, "multiple objectives", record.from(0));
    }
    if (record.count !== 2) throw record.fault("a row needs a type and a name, and no more");
    if (type !== "N" && type !== "G" && type !== "L" && type !== "E") {
      throw record.fault(`the row type ${quote(record.field(0))} is none of N, G, L and E`);
    }
    const name = record.field(1);
    if (this.find(name) !== ABSENT) {
      throw record.fault(`the row ${quote(name)} is declared twice`, "repeated-entry");
    }
    if (type === "N" && (this.wanted?.name ?? draft.names.objective ?? name) === name) {
      draft.names.objective = name;
      return;
    }
    draft.rows.add(name, record.line);
    this.types.push(type);
    for (const values of [this.rhs, this.ranges]) {
      values.value.push(NaN);
      values.line.push(record.line);
    }
  }

  /** The index of the row named in field k, or OBJECTIVE. */
  require(k: number): number {
    const { record, draft } = this;
    const { objective } = draft.names;
    if (objective !== undefined && record.fieldIs(k, objective)) return OBJECTIVE;
    const i = record.lookUp(k, draft.rows);
    if (i !== ABSENT) return i;
    throw record.fault(`the row ${quote(record.field(k))} is not declared in ROWS`);
  }

  /** Drops a `$` comment at or after field `first`. A row's name may also start with `$`. */
  dropComment(first: number): void {
    const { record } = this;
    for (let k = first; k < record.count; k++) {
      if (!record.startsWithDollar(k)) continue;
      if (this.find(record.field(k)) === ABSENT || !record.isNumber(k + 1)) record.count = k;
    }
  }

  readRightSides(): void {
    this.readPairs(this.rhs, "right side");
  }

  readRanges(): void {
    this.readPairs(this.ranges, "range");
  }

  /** Turns types, right sides and ranges into bounds. */
  finish(): void {
    const { draft, rhs, ranges, wanted } = this;
    if (wanted !== undefined && wanted.name !== draft.names.objective) {
      throw faultAt(wanted.line, `OBJNAME gives ${quote(wanted.name)}, which is not an N row.`);
    }
    if (rhs.set.chosen) draft.names.rhs = rhs.set.chosen;
    if (ranges.set.chosen) draft.names.ranges = ranges.set.chosen;
    this.types.forEach((type, i) => {
      const b = draft.asBound(rhs.value[i] || 0);
      const range = Number.isNaN(ranges.value[i]) ? undefined : draft.asBound(ranges.value[i]);
      const [lower, upper] = rowBounds(type, b, range);
      draft.setRowBounds(i, lower, upper, rhs.line[i]);
    });
  }

  private find(name: string): number {
    return name === this.draft.names.objective ? OBJECTIVE : this.draft.rows.find(name);
  }

  /** A record of RHS or RANGES: [set] row value [row value]. An odd count shows the set's name. */
  private readPairs(values: RowValues, what: string): void {
    const { record, draft } = this;
    this.dropComment(2);
    if (record.count < 2 || record.count > 5) {
      throw record.fault(`expected one or two pairs of a row and its ${what}`);
    }
    const first = record.count % 2;
    const used = values.set.admits(record, first === 1 ? 0 : undefined);
    for (let k = first; k < record.count; k += 2) {
      const i = this.require(k);
      const value = record.number(k + 1);
      if (!used) continue;
      if (i === OBJECTIVE && values === this.rhs) {
        if (this.hasOffset) this.warnOfRepeat(k, what);
        this.hasOffset = true;
        draft.offset = 0 - draft.asCoefficient(value, record.line);
      } else if (i === OBJECTIVE || this.types[i] === "N") {
        const message = `the ${what} of the free row ${quote(record.field(k))} has no effect.`;
        if (value !== 0) draft.warnings.add("values on free rows", record.line, message);
      } else {
        if (!Number.isNaN(values.value[i])) this.warnOfRepeat(k, what);
        values.value[i] = value;
        values.line[i] = record.line;
      }
    }
  }

  private warnOfRepeat(k: number, what: string): void {
    const message = `the ${what} of ${quote(this.record.field(k))} is repeated; the last was used.`;
    this.draft.warnings.add(`repeated ${what}s`, this.record.line, message);
  }
}

/** The bounds of a row with the right side b, and perhaps a range. */
export function rowBounds(type: RowType, b: number, range?: number): [number, number] {
  if (type === "N") return [-Infinity, Infinity];
  const width = Math.abs(range ?? (type === "E" ? 0 : Infinity));
  const upward = type === "G" || (type === "E" && (range ?? 0) > 0);
  if (width === Infinity) return upward ? [b, Infinity] : [-Infinity, b];
  return upward ? [b, b + width] : [b - width, b];
}
