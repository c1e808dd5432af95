// Reads one bound: `x ≤ u`, `l ≤ x`, `l ≤ x ≤ u`, `x = v` or `x free`. The last one given wins.
import { quote } from "@qp/core/internal";
import { NOT_GIVEN, type Draft } from "../model/draft.js";
import type { Expressions } from "./expression.js";
import { isInfinity } from "./keywords.js";
import { MIRRORED, takeRelation, takeSecondRelation, type Comparison } from "./rows.js";
import type { Tokens } from "./tokens.js";

export function readBound(tokens: Tokens, expressions: Expressions, draft: Draft): void {
  const { line } = tokens;
  const comparisons: Comparison[] = [];
  const constant = (): number => expressions.constant("a number");
  let j: number;
  if (tokens.is("name") && !isInfinity(tokens.word)) {
    j = expressions.variable("Bounds");
    if (/^free$/i.test(tokens.word)) {
      tokens.next();
      comparisons.push([">=", -Infinity], ["<=", Infinity]);
    } else comparisons.push([takeRelation(tokens, '"<=", ">=", "=" or "free"'), constant()]);
  } else {
    const value = constant();
    const relation = takeRelation(tokens, '"<=", ">=" or "=" (a bound has no coefficient)');
    j = expressions.variable("Bounds");
    comparisons.push([MIRRORED[relation], value]);
    if (tokens.relation) comparisons.push([takeSecondRelation(tokens, relation), constant()]);
  }
  for (const [relation, value] of comparisons) {
    if (relation !== "<=") setBound(draft, "lower", j, value, line);
    if (relation !== ">=") setBound(draft, "upper", j, value, line);
  }
}

/** Warns if it replaces another. */
export function setBound(
  draft: Draft,
  side: "lower" | "upper",
  j: number,
  value: number,
  line: number,
): void {
  const earlier = draft[side].value[j];
  if (draft[side].line[j] !== NOT_GIVEN && Number.isFinite(earlier) && earlier !== value) {
    const message = `the ${side} bound of ${quote(draft.columns.names[j])} is repeated; the last was used.`;
    draft.warnings.add("repeated bounds", line, message);
  }
  draft.setBound(side, j, value, line);
}

/** Confines the binaries to [0, 1] within any bounds they have, and notes bounds left crossed. */
export function finishBounds(draft: Draft, binaries: number[]): void {
  const { lower, upper, columns, warnings } = draft;
  for (const j of binaries) {
    const isCut = (bound: number): boolean => Number.isFinite(bound) && (bound < 0 || bound > 1);
    if (isCut(lower.value[j]) || isCut(upper.value[j])) {
      const message = `${quote(columns.names[j])} is binary, so it was also confined to [0, 1].`;
      warnings.add("binaries with other bounds", Math.max(lower.line[j], upper.line[j]), message);
    }
    lower.value[j] = Math.max(lower.value[j], 0);
    upper.value[j] = Math.min(upper.value[j], 1);
  }
  columns.names.forEach((name, j) => {
    if (lower.line[j] !== NOT_GIVEN || upper.value[j] >= 0) return;
    const message = `${quote(name)} has a negative upper bound, but its lower bound stays 0; write "-inf <=" before it to remove that.`;
    warnings.add("negative upper bounds", upper.line[j], message);
  });
}
