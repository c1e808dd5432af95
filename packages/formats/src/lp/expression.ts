// Reads sums of terms: constants, multiples of variables, and [ products ], perhaps with / 2.
import { quote } from "@qp/core/internal";
import type { Draft } from "../model/draft.js";
import { Entries } from "../model/entries.js";
import { ABSENT } from "../model/name-table.js";
import { headingAt, isInfinity } from "./keywords.js";
import type { Tokens } from "./tokens.js";

/** The row that stands for the objective. */
export const OBJECTIVE = -1;

/** What is left of a sum once its variables' coefficients have gone into the model. */
export interface Sum {
  constant: number;
  terms: number;
  variables: number;
}

/** Each of these would be a legal name, but is far more likely a piece of algebra. */
const NOT_A_NAME = /^[,;\u2010-\u2015\u2212≤≥]|^\([^)]*$|^\/[\d.]*$/;

export class Expressions {
  /** Both triangles of H. */
  readonly H = new Entries();

  constructor(
    private readonly tokens: Tokens,
    private readonly draft: Draft,
  ) {}

  /**
   * Reads a sum, which may be empty, into row i. After a relation, a line of constants is a whole
   * sum: what stands on the next line begins another row.
   */
  sum(i: number, isAfterRelation = false): Sum {
    const { tokens } = this;
    const sum: Sum = { constant: 0, terms: 0, variables: 0 };
    const isBare = tokens.is("number") || tokens.is("[") || this.isVariable();
    if (!isBare && !tokens.is("sign")) return sum;
    const endsHere = (): boolean => isAfterRelation && sum.variables === 0 && tokens.startsLine;
    do {
      this.term(i, sum, endsHere);
      sum.terms++;
    } while (tokens.is("sign") && !endsHere());
    if (tokens.is("^") || tokens.is("*")) throw tokens.fault("a quadratic term must stand in [ ]");
    return sum;
  }

  /** A number or an infinity, with any signs before it. */
  constant(what: string): number {
    const { tokens } = this;
    const sign = this.signs();
    if (tokens.is("number")) return sign * this.number();
    if (!isInfinity(tokens.word)) throw tokens.expected(what);
    tokens.next();
    return sign * Infinity;
  }

  /** Takes the variable that is next. `section` is given where a new one would be a surprise. */
  variable(section?: string): number {
    const { tokens } = this;
    if (!tokens.is("name") || tokens.isLabel) throw tokens.expected("a variable");
    const j = this.column(tokens.word, tokens.line, section);
    tokens.next();
    return j;
  }

  /** The column of this name, which is created if it is new. */
  column(word: string, line: number, section?: string): number {
    const { tokens, draft } = this;
    let j = draft.columns.find(word);
    if (j === ABSENT) {
      if (NOT_A_NAME.test(word) || isInfinity(word)) throw tokens.expected("a variable");
      if (/\/[\d.]+$/.test(word)) {
        draft.warnings.add("names like fractions", line, `${quote(word)} was read as one name.`);
      }
      if (section !== undefined) {
        const message = `the column ${quote(word)} is first named in ${section}; it was created.`;
        draft.warnings.add("columns in no row", line, message);
      }
      j = draft.addColumn(word, line);
    }
    return j;
  }

  private term(i: number, sum: Sum, endsHere: () => boolean): void {
    const { tokens, draft } = this;
    let value = this.signs();
    if (tokens.is("[")) {
      sum.variables++;
      return this.quadratic(i, value);
    }
    if (tokens.is("number")) {
      value *= this.number();
      if (tokens.is("*")) tokens.next();
      else if (endsHere() || !this.isVariable()) return void (sum.constant += value);
    } else if (isInfinity(tokens.word)) {
      return void (sum.constant += value * this.constant("a number"));
    }
    const { line } = tokens;
    const j = this.variable();
    if (i === OBJECTIVE) draft.addCost(j, draft.asCoefficient(value, line), line);
    else draft.A.add(i, j, draft.asCoefficient(value, line), line);
    sum.variables++;
  }

  /** Where a variable may or may not come: a heading has a line to itself, or words after it. */
  private isVariable(): boolean {
    const { tokens } = this;
    if (!tokens.is("name") || tokens.isLabel) return false;
    if (!tokens.startsLine && this.draft.columns.find(tokens.word) !== ABSENT) return true;
    const heading = headingAt(tokens);
    if (heading === undefined) return true;
    return (
      !tokens.startsLine &&
      /^([+-]|$)/.test(heading.rest) &&
      !/^end$|\s/i.test(tokens.ahead.slice(0, heading.length))
    );
  }

  signs(): number {
    const { tokens } = this;
    let sign = 1;
    for (; tokens.is("sign"); tokens.next()) sign *= tokens.value;
    return sign;
  }

  private number(): number {
    const { tokens } = this;
    const { value } = tokens;
    if (Number.isNaN(value)) throw tokens.expected("a number");
    tokens.next();
    return value;
  }

  /** The sum holds ½x'Hx, so `[ a x*y ] / 2` adds a/2 to both Hxy and Hyx; x may be y. */
  private quadratic(i: number, sign: number): void {
    const { tokens, draft } = this;
    if (i !== OBJECTIVE) draft.quadraticTerms.open(i, tokens.line);
    const H = i === OBJECTIVE ? this.H : draft.quadraticTerms.entries;
    const first = H.count;
    tokens.next();
    for (let terms = 0; !tokens.is("]"); terms++) {
      if (terms > 0 && !tokens.is("sign")) throw tokens.expected('"+", "-" or "]"');
      const { line } = tokens;
      let value = sign * this.signs();
      if (tokens.is("number")) value = draft.asCoefficient(value * this.number(), line);
      if (tokens.is("*")) tokens.next();
      const j = this.variable();
      const k = this.secondFactor(j);
      H.add(j, k, j === k ? value : value / 2, line);
      if (j !== k) H.add(k, j, value / 2, line);
    }
    tokens.next();
    if (tokens.word.startsWith("/")) {
      tokens.skip(1);
      this.two("the divisor 2");
    } else for (let p = first; p < H.count; p++) H.value[p] *= 2;
  }

  private secondFactor(j: number): number {
    const { tokens } = this;
    // Older versions of SCIP write a product with no sign between its factors.
    if (this.isVariable()) return this.variable();
    const isProduct = tokens.is("*");
    if (!isProduct && !tokens.is("^")) throw tokens.expected('"^ 2" or "* variable" within [ ]');
    tokens.next();
    if (isProduct) return this.variable();
    this.two("the power 2");
    return j;
  }

  private two(what: string): void {
    const { tokens } = this;
    if (!tokens.is("number") || tokens.value !== 2) throw tokens.expected(what);
    tokens.next();
  }
}
