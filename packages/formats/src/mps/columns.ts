// The sections COLUMNS and BOUNDS: the entries of c and A, the integers, and the columns' bounds.
import { quote } from "@qp/core/internal";
import { refusalAt } from "../diagnostics.js";
import { NOT_GIVEN, type Draft } from "../model/draft.js";
import { ABSENT } from "../model/name-table.js";
import type { Records } from "./records.js";
import { OBJECTIVE, type Rows } from "./rows.js";
import { SetChoice } from "./sets.js";

/** What a type of bound sets each side to: a constant, or the record's value. */
interface BoundType {
  lower?: number | "value";
  upper?: number | "value";
  integer?: true;
  semicontinuous?: true;
}

const BOUND_TYPES: Readonly<Record<string, BoundType | undefined>> = {
  UP: { upper: "value" },
  LO: { lower: "value" },
  FX: { lower: "value", upper: "value" },
  FR: { lower: -Infinity, upper: Infinity },
  MI: { lower: -Infinity },
  PL: { upper: Infinity },
  BV: { lower: 0, upper: 1, integer: true },
  LI: { lower: "value", integer: true },
  UI: { upper: "value", integer: true },
  SC: { upper: "value", semicontinuous: true },
  SI: { upper: "value", semicontinuous: true, integer: true },
};

const APOSTROPHE = 39;

export class Columns {
  private readonly boundSet: SetChoice;
  private readonly hasCost: boolean[] = [];
  private current = ABSENT;
  private betweenMarkers = false;

  constructor(
    private readonly record: Records,
    private readonly draft: Draft,
    private readonly rows: Rows,
  ) {
    this.boundSet = new SetChoice("BOUNDS", draft.warnings);
  }

  /** A record of COLUMNS: column row value [row value], or a marker. */
  readEntries(): void {
    const { record, draft, rows } = this;
    if (this.readMarker()) return;
    const first = record.continuesColumn && this.current !== ABSENT ? 0 : 1;
    rows.dropComment(first + 2);
    if (record.count !== first + 2 && record.count !== first + 4) {
      throw record.fault("expected a column, then one or two pairs of a row and a value");
    }
    if (first === 1) this.enterColumn();
    const j = this.current;
    for (let k = first; k < record.count; k += 2) {
      const i = rows.require(k);
      const value = draft.asCoefficient(record.number(k + 1), record.line);
      if (i !== OBJECTIVE) {
        draft.A.add(i, j, value, record.line);
        continue;
      }
      if (this.hasCost[j]) {
        warnOfRepeatedEntry(draft, record.field(k), draft.columns.names[j], record.line);
      }
      this.hasCost[j] = true;
      draft.addCost(j, value, record.line);
    }
  }

  /** A record of BOUNDS: type [set] column [value]. */
  readBound(): void {
    const { record, draft } = this;
    const type = this.boundType();
    const hasValue = type.lower === "value" || type.upper === "value";
    const at = this.boundColumnField(hasValue);
    const value = at + 1 < record.count ? record.number(at + 1) : NaN;
    if (!this.boundSet.admits(record, at === 2 ? 1 : undefined)) return;

    const j = this.require(at, "BOUNDS");
    const { lower, upper } = type;
    if (
      (lower !== undefined && draft.lower.line[j] !== NOT_GIVEN) ||
      (upper !== undefined && draft.upper.line[j] !== NOT_GIVEN)
    ) {
      const message = `a bound of ${quote(record.field(at))} is repeated; the last was used.`;
      draft.warnings.add("repeated bounds", record.line, message);
    }
    if (lower !== undefined) {
      draft.setBound("lower", j, lower === "value" ? value : lower, record.line);
    }
    if (upper !== undefined) {
      draft.setBound("upper", j, upper === "value" ? value : upper, record.line);
    }
    if (type.integer) draft.integer.add(j);
    if (!type.semicontinuous) return;
    draft.semicontinuous.add(j);
    if (value !== 0) return;
    const message = `${quote(record.field(at))} is semicontinuous with the upper bound 0, which lp_solve would take for no bound.`;
    draft.warnings.add("semicontinuous bounds of 0", record.line, message);
  }

  /** The column named in field k, which is created if COLUMNS did not have it. */
  require(k: number, section: string): number {
    const { record, draft } = this;
    const j = record.lookUp(k, draft.columns);
    if (j !== ABSENT) return j;
    const name = record.field(k);
    const message = `the column ${quote(name)} is first named in ${section}; it was created.`;
    draft.warnings.add("columns missing from COLUMNS", record.line, message);
    return this.add(name);
  }

  /** Applies the two defaults that depend on which bounds were given. */
  finish(): void {
    const { lower, upper, integer, columns, warnings, names } = this.draft;
    if (this.boundSet.chosen) names.bounds = this.boundSet.chosen;
    for (let j = 0; j < columns.names.length; j++) {
      if (lower.line[j] !== NOT_GIVEN) continue;
      if (upper.line[j] === NOT_GIVEN && integer.has(j)) upper.value[j] = 1;
      if (upper.value[j] >= 0) continue;
      lower.value[j] = -Infinity;
      const message = `${quote(columns.names[j])} has a negative upper bound and no lower bound, so its lower bound became -Infinity.`;
      warnings.add("negative upper bounds", upper.line[j], message);
    }
  }

  private add(name: string): number {
    this.hasCost.push(false);
    return this.draft.addColumn(name, this.record.line);
  }

  private enterColumn(): void {
    const { record, draft } = this;
    if (this.current !== ABSENT && record.fieldIs(0, draft.columns.names[this.current])) return;
    const name = record.field(0);
    const j = draft.columns.find(name);
    this.current = j === ABSENT ? this.add(name) : j;
    if (this.betweenMarkers) draft.integer.add(this.current);
  }

  /** Reads `[name] 'MARKER' 'INTORG'` or its like, if the record is one. */
  private readMarker(): boolean {
    const { record } = this;
    if (record.count < 2) return false;
    // Where an entry has a number, a marker has a word, usually in quotes.
    const last = Math.min(record.count - 1, 2);
    const code = record.firstCode(last);
    if (code !== APOSTROPHE && code !== 34 && (code | 32) !== 105) return false;
    const bare = (k: number): string => record.field(k).replace(/['"]/g, "").toUpperCase();
    if (bare(last - 1) !== "MARKER") {
      if (record.count < 4 || bare(2) !== "MARKER" || bare(3) !== "SOSORG") return false;
      throw refusalAt(record.line, "sets between markers", record.from(0));
    }
    const kind = bare(last);
    if (kind.startsWith("SOS"))
      throw refusalAt(record.line, "sets between markers", record.from(0));
    if (kind !== "INTORG" && kind !== "INTEND") {
      throw record.fault("a marker must be 'INTORG' or 'INTEND'");
    }
    this.betweenMarkers = kind === "INTORG";
    this.current = ABSENT;
    return true;
  }

  private boundType(): BoundType {
    const { record } = this;
    const name = record.field(0).toUpperCase();
    const type = BOUND_TYPES[name];
    if (type !== undefined) return type;
    const known = Object.keys(BOUND_TYPES).join(", ");
    throw record.fault(`the bound type ${quote(record.field(0))} is none of ${known}`);
  }

  /** Which field of a bound names the column: 1 if the set's name is missing, else 2. */
  private boundColumnField(hasValue: boolean): number {
    const { record, draft } = this;
    const isColumn = (k: number): boolean => draft.columns.find(record.field(k)) !== ABSENT;
    if (!hasValue && record.startsWithDollar(2) && !isColumn(2) && isColumn(1)) record.count = 2;
    record.dropCommentAt(3);
    record.dropCommentAt(4);
    if (record.count < (hasValue ? 3 : 2) || record.count > 4) {
      throw record.fault(`expected a type, a set, a column${hasValue ? " and a value" : ""}`);
    }
    if (record.count !== 3) return record.count === 4 ? 2 : 1;
    const set = this.boundSet.chosen;
    if (hasValue) {
      const lacksValue = set !== undefined && record.fieldIs(1, set) && !isColumn(1);
      if (lacksValue) throw record.fault("the bound has no value");
      return 1;
    }
    // A type that needs no value may still have one: `BV x 1` beside `BV set x`.
    return record.isNumber(2) && isColumn(1) && (set === "" || !isColumn(2)) ? 1 : 2;
  }
}

export function warnOfRepeatedEntry(draft: Draft, row: string, column: string, line: number): void {
  const message = `the entry (${quote(row)}, ${quote(column)}) is repeated; the values were summed.`;
  draft.warnings.add("repeated entries", line, message);
}
