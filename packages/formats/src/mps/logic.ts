// The sections SOS (SETS, to Xpress), INDICATORS and GENCONS.
import { quote } from "@qp/core/internal";
import { refusalAt } from "../diagnostics.js";
import type { Draft, DraftSet } from "../model/draft.js";
import {
  addGeneralConstraints,
  FUNCTIONS,
  type GeneralConstraint,
} from "../model/general-constraints.js";
import { ABSENT } from "../model/name-table.js";
import { parseNumber } from "../text/parse-number.js";
import type { Records } from "./records.js";
import { OBJECTIVE, type Rows } from "./rows.js";

export class Logic {
  private readonly setsByName = new Map<string, DraftSet>();
  private readonly general: GeneralConstraint[] = [];

  constructor(
    private readonly record: Records,
    private readonly draft: Draft,
    private readonly rows: Rows,
  ) {}

  /** `S1 [SOS] [name] [priority]` opens a set. Its members are `[name] column weight`, one or two to a line. */
  readSet(): void {
    const { record, draft, setsByName } = this;
    const words = Array.from({ length: record.count }, (_, k) => record.field(k)).flatMap((word) =>
      this.isColumn(word) ? word : (/^(.+):([^:]+)$/.exec(word)?.slice(1) ?? word),
    );
    const named = words.length % 2 === 1 && words.length > 1 ? setsByName.get(words[0]) : undefined;
    const pairs = named ? words.slice(1) : words;
    const isMember = this.isColumn(pairs[0]) && !Number.isNaN(numberOf(pairs[1]));
    if (!isMember && /^S[12]$/i.test(words[0])) {
      const set: DraftSet = { type: words[0][1] === "1" ? 1 : 2, columns: [], weights: [] };
      setsByName.set(words[words[1] === "SOS" && words.length > 2 ? 2 : 1], set);
      // With a priority and no name, or named SOS.
      if (words[1] === "SOS") setsByName.set("SOS", set);
      return draft.addSet(set, record.line);
    }
    const set = named ?? draft.sos.at(-1);
    if (set === undefined) throw record.fault("a set must open with S1 or S2");
    for (let k = 0; k < pairs.length; k += 2) {
      set.columns.push(this.column(pairs[k]));
      const weight = pairs.length === 1 ? set.columns.length : numberOf(pairs[k + 1]);
      if (!Number.isFinite(weight)) throw record.fault("expected a column and its weight");
      set.weights.push(weight);
    }
  }

  /** IF row column value. */
  readIndicator(): void {
    const { record } = this;
    record.dropCommentAt(4);
    if (record.count !== 4 || record.field(0).toUpperCase() !== "IF") {
      throw record.fault("expected IF, a row, a column, and 0 or 1");
    }
    const [row, column, value] = [
      this.rows.require(1),
      this.column(record.field(2)),
      record.number(3),
    ];
    if (row === OBJECTIVE) throw record.fault("the objective cannot have an indicator");
    if (value !== 0 && value !== 1) throw record.fault("an indicator's value must be 0 or 1");
    this.draft.addIndicator({ row, column, value }, record.line);
  }

  /** `function name` opens a constraint. Then come r and the arguments; for PWL, `x r` and the points. */
  readGeneral(): void {
    const { record, general } = this;
    const first = record.field(0);
    const current = general.at(-1);
    const awaitsPair = current?.kind === "PWL" && current.columns.length === 0;
    if (
      !awaitsPair &&
      !record.isNumber(0) &&
      (record.count > 1 || (!this.isColumn(first) && FUNCTIONS.includes(first)))
    ) {
      const kind = first.toUpperCase();
      if (!FUNCTIONS.includes(kind))
        throw refusalAt(record.line, "general constraints of this kind", record.from(0));
      return void general.push({ kind, line: record.line, columns: [], numbers: [] });
    }
    if (current === undefined) throw record.fault(`expected one of ${FUNCTIONS.join(", ")}`);
    if (record.count !== (current.kind === "PWL" ? 2 : 1)) {
      throw record.fault(`expected ${current.kind === "PWL" ? "two fields" : "one field"}`);
    }
    if (awaitsPair) current.columns.push(this.column(record.field(1)), this.column(first));
    else if (current.kind === "PWL") current.numbers.push(record.number(0), record.number(1));
    else if (current.columns.length > 0 && record.isNumber(0) && !this.isColumn(first))
      current.numbers.push(record.number(0));
    else current.columns.push(this.column(first));
  }

  finish(): void {
    addGeneralConstraints(this.draft, this.general);
  }

  private isColumn(name: string): boolean {
    return this.draft.columns.find(name) !== ABSENT;
  }

  private column(name: string): number {
    const j = this.draft.columns.find(name);
    if (j === ABSENT)
      throw this.record.fault(`the column ${quote(name)} is not declared in COLUMNS`);
    return j;
  }
}

function numberOf(word: string | undefined): number {
  return word === undefined ? NaN : parseNumber(word, 0, word.length);
}
