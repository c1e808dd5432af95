// The logical constraints of an LP file: indicators, ordered sets, semicontinuous variables, and
// Gurobi's general constraints.
import { refusalAt } from "../diagnostics.js";
import { NOT_GIVEN, type Draft, type DraftSet } from "../model/draft.js";
import {
  addGeneralConstraints,
  FUNCTIONS,
  type GeneralConstraint,
} from "../model/general-constraints.js";
import { parseNumber } from "../text/parse-number.js";
import type { Expressions } from "./expression.js";
import { readRow, takeRelation } from "./rows.js";
import type { Tokens } from "./tokens.js";

/** Sticky patterns, for what lies ahead. */
const CONDITION = /[^\s=<>:]{1,4096}\s*=\s*[01](?:\.0*)?\s*->/y;
const SET_TYPE = /S([12])[ \t]*::/iy;
const NAMED_SET = /[^\s:]{1,4096}[ \t]*:\s*S[12][ \t]*::/iy;
const REFERENCE_ROW = /[^=<>:]*=[ \t]*S([12])(?=\s|$)/y;
const FUNCTION = /([A-Za-z_]{1,20})[ \t]*(?=\()/y;

export class Logic {
  private readonly general: GeneralConstraint[] = [];
  private set: DraftSet | undefined;
  private readonly hasReferenceRows: boolean;

  constructor(
    private readonly tokens: Tokens,
    private readonly expressions: Expressions,
    private readonly draft: Draft,
  ) {
    this.hasReferenceRows = tokens.occurs(/=[ \t]*S[12]\s/);
  }

  /** A row; or `z = 1 -> row`; or a set as Xpress writes it. Among general constraints, also a function. */
  readConstraint(isGeneral = false): void {
    const { tokens, expressions, draft } = this;
    const { line } = tokens;
    const name = tokens.takeLabel();
    if (tokens.peek(CONDITION)) {
      const column = expressions.variable();
      takeRelation(tokens, '"="');
      const value = expressions.constant("0 or 1") === 1 ? 1 : 0;
      tokens.skip("->".length);
      return draft.addIndicator(
        { row: readRow(tokens, expressions, draft, name, line), column, value },
        line,
      );
    }
    if (isGeneral) return this.readFunction(line);
    const type = this.hasReferenceRows && tokens.peek(REFERENCE_ROW)?.[1];
    if (type) this.readReferenceRow(this.openSet(type, line));
    else readRow(tokens, expressions, draft, name, line);
  }

  /** `[name:] S1::`, which opens a set, or a member `x:weight`. */
  readSetPart(): void {
    const { tokens, expressions, set } = this;
    const { line } = tokens;
    if (tokens.peek(NAMED_SET)) tokens.takeLabel();
    const opening = tokens.peek(SET_TYPE);
    if (opening) {
      this.set = this.openSet(opening[1], line);
      return tokens.skip(opening[0].length);
    }
    if (set === undefined) throw tokens.expected('"S1::" or "S2::"');
    const name = tokens.takeLabel();
    if (name === undefined) throw tokens.expected("a variable, a colon and a weight");
    set.columns.push(expressions.column(name, line, "SOS"));
    set.weights.push(expressions.constant("a weight"));
  }

  /** A variable. Xpress adds `>= threshold`, which is its lower bound when it is not 0. */
  readSemicontinuous(isInteger: boolean): void {
    const { tokens, expressions, draft } = this;
    const { line } = tokens;
    const j = expressions.variable("a list of semicontinuous variables");
    draft.semicontinuous.add(j);
    if (isInteger) draft.integer.add(j);
    if (tokens.relation === undefined) return;
    if (
      tokens.relation !== ">=" ||
      (draft.lower.line[j] !== NOT_GIVEN && draft.lower.value[j] !== 0)
    ) {
      throw refusalAt(line, "semicontinuous variables that rest anywhere but at 0", tokens.context);
    }
    tokens.next();
    draft.setBound("lower", j, expressions.constant("a threshold"), line);
  }

  finish(): void {
    addGeneralConstraints(this.draft, this.general);
  }

  private openSet(type: string, line: number): DraftSet {
    const set: DraftSet = { type: type === "1" ? 1 : 2, columns: [], weights: [] };
    this.draft.addSet(set, line);
    return set;
  }

  /** `1.5 x + 2 y = S1`, whose coefficients are the weights. */
  private readReferenceRow({ columns, weights }: DraftSet): void {
    const { tokens, expressions } = this;
    while (!tokens.is("=")) {
      const sign = expressions.signs();
      weights.push(sign * (tokens.is("number") ? expressions.constant("a weight") : 1));
      columns.push(expressions.variable());
    }
    tokens.next();
    tokens.next();
  }

  /** `r = MAX ( x , y , 3 )` and its like, or `r = PWL ( x ) : (0, 1) (2, 4)`. */
  private readFunction(line: number): void {
    const { tokens, expressions } = this;
    const { context } = tokens;
    const columns = [expressions.variable()];
    const found = takeRelation(tokens, '"="') === "=" ? tokens.peek(FUNCTION) : null;
    const kind = found?.[1].toUpperCase() ?? "";
    if (!found || !FUNCTIONS.includes(kind))
      throw refusalAt(line, "general constraints of this kind", context);
    tokens.skip(found[0].length);
    const numbers: number[] = [];
    for (const word of tokens.takeList()) {
      const value = parseNumber(word, 0, word.length);
      if (Number.isNaN(value)) columns.push(expressions.column(word, line, "General Constraints"));
      else numbers.push(value);
    }
    if (kind === "PWL") {
      if (numbers.length > 0 || !tokens.is(":")) throw tokens.expected('":" and the points');
      tokens.next();
      while (tokens.word.startsWith("(")) {
        const point = tokens.takeList().map((word) => parseNumber(word, 0, word.length));
        if (point.length !== 2) throw tokens.fault("a point needs two numbers");
        numbers.push(...point);
      }
    }
    this.general.push({ kind, line, columns, numbers });
  }
}
