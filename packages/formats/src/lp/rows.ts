// Reads one row: `sum ≤ constant`, `constant ≤ sum` or `constant ≤ sum ≤ constant`.
import { quote } from "@qp/core/internal";
import { faultAt, refusalAt } from "../diagnostics.js";
import type { Draft } from "../model/draft.js";
import { ABSENT } from "../model/name-table.js";
import type { Expressions } from "./expression.js";
import { headingAt } from "./keywords.js";
import type { Relation, Tokens } from "./tokens.js";

/** That a sum or a variable stands in this relation to a value. */
export type Comparison = [relation: Relation, value: number];

export const MIRRORED: Record<Relation, Relation> = { "<=": ">=", ">=": "<=", "=": "=" };

/** Constants that continue a right side, as `+ 1` does in `x >= 2 + 1`. */
const MORE_CONSTANTS = /^(?:[+-]\s*[\d.]+(?:e[+-]?\d+)?\s*)+(?:$|\s[^\s<>=]+\s*:)/i;

/** Reads what follows the row's name, and returns its index. */
export function readRow(
  tokens: Tokens,
  expressions: Expressions,
  draft: Draft,
  name: string | undefined,
  line: number,
): number {
  const i = addRow(name, line, draft);
  const left = expressions.sum(i);
  const relation = takeRelation(tokens);
  let sum = left;
  const comparisons: Comparison[] = [];
  if (left.variables > 0 || left.terms === 0) {
    comparisons.push([relation, rightSide(tokens, expressions)]);
  } else {
    const right = expressions.sum(i, true);
    if (right.terms === 0) throw tokens.expected("a number or a variable");
    const isTwoSided = tokens.relation !== undefined;
    if (right.variables === 0 && !isTwoSided) comparisons.push([relation, right.constant]);
    else {
      sum = right;
      comparisons.push([MIRRORED[relation], left.constant]);
    }
    if (isTwoSided)
      comparisons.push([takeSecondRelation(tokens, relation), rightSide(tokens, expressions)]);
  }
  if (!Number.isFinite(sum.constant) || comparisons.some(([, value]) => Number.isNaN(value))) {
    throw faultAt(
      line,
      "an infinite constant must stand alone on its side of a row.",
      "not-finite",
    );
  }
  let [lower, upper] = [-Infinity, Infinity];
  for (const [relation, value] of comparisons) {
    if (relation !== "<=") lower = draft.asBound(value) - sum.constant;
    if (relation !== ">=") upper = draft.asBound(value) - sum.constant;
  }
  draft.setRowBounds(i, lower, upper, line);
  return i;
}

function addRow(name: string | undefined, line: number, { rows, warnings }: Draft): number {
  if (name !== undefined && rows.find(name) !== ABSENT) {
    warnings.add("repeated row names", line, `two rows are named ${quote(name)}; both were kept.`);
  }
  return rows.add(name ?? rows.freshName("R"), line);
}

export function takeRelation(tokens: Tokens, wanted = '"+", "-", "<=", ">=" or "="'): Relation {
  const { relation } = tokens;
  if (relation === undefined) throw tokens.expected(wanted);
  tokens.next();
  return relation;
}

export function takeSecondRelation(tokens: Tokens, first: Relation): Relation {
  if (tokens.relation === first && first !== "=") return takeRelation(tokens);
  throw tokens.fault('two sides need "<=" twice or ">=" twice');
}

/** Only another row or a heading may follow on the same line: `x <= 2 y` is not `x <= 2`. */
function rightSide(tokens: Tokens, expressions: Expressions): number {
  let value = expressions.constant("a number (variables stand on one side only)");
  while (!tokens.startsLine && tokens.is("sign") && MORE_CONSTANTS.test(tokens.ahead)) {
    value += expressions.constant("a number");
  }
  if (tokens.is("->"))
    throw refusalAt(tokens.line, 'conditions other than "z = 0 ->" and "z = 1 ->"', tokens.context);
  const mayFollow = tokens.startsLine || tokens.is("eof") || tokens.isLabel || headingAt(tokens);
  if (mayFollow || (/^[^<>=:+-][^:]*[<>=]/.test(tokens.ahead) && tokens.isSetApart)) return value;
  throw tokens.expected("the end of the row (variables stand on one side only)");
}
