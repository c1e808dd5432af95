// Reads a statement with one or two relations: a row, a second side for an earlier row, or, if it has
// no label and just one term with a variable, a bound.
import { quote } from "@qp/core/internal";
import { faultAt } from "../diagnostics.js";
import { MIRRORED, type Comparison } from "../lp/rows.js";
import type { Relation } from "../lp/tokens.js";
import { NOT_GIVEN, type Draft } from "../model/draft.js";
import { ABSENT } from "../model/name-table.js";
import type { Scanner } from "./scanner.js";
import { readSum, type Sum } from "./sum.js";

type Variables = Pick<Sum, "columns" | "coefficients">;

export function readConstraint(scanner: Scanner, draft: Draft): void {
  const { line } = scanner;
  const label = scanner.is("name") && scanner.peek() === ":" ? scanner.take("name") : undefined;
  if (label !== undefined) scanner.next();
  const sums = [readSum(scanner, draft)];
  const relations: Relation[] = [];
  for (let relation; (relation = scanner.relation) && relations.length < 2;) {
    relations.push(relation);
    scanner.next();
    sums.push(readSum(scanner, draft));
    if (sums[sums.length - 1].isEmpty) throw scanner.expected("a number or a variable");
  }
  if (relations.length === 0) throw scanner.expected('"<=", ">=" or "="');
  scanner.take(";");

  const [variables, comparisons] = normalize(sums, relations, line);
  if (sums[0].isEmpty) {
    if (variables.columns.length === 0) return addSide(label, comparisons, line, draft);
    throw faultAt(line, "a relation with no left side takes only a number on its right.");
  }
  if (label === undefined && variables.columns.length === 1)
    return addBounds(variables, comparisons, line, draft);
  const { rows, warnings } = draft;
  if (label !== undefined && rows.find(label) !== ABSENT) {
    warnings.add("repeated row names", line, `two rows are named ${quote(label)}; both were kept.`);
  }
  const i = rows.add(label ?? rows.freshName("R"), line);
  variables.columns.forEach((j, k) => draft.A.add(i, j, variables.coefficients[k], line));
  draft.setRowBounds(i, ...sidesOf(comparisons), line);
}

/** Moves the variables to the left, and the constants to the right. */
function normalize(
  [left, right, third]: Sum[],
  [first, second]: Relation[],
  line: number,
): [Variables, Comparison[]] {
  const gap = (from: Sum, to: Sum): number => {
    if (!Number.isNaN(to.constant - from.constant)) return to.constant - from.constant;
    throw faultAt(line, "two infinite constants cancel.", "not-finite");
  };
  if (third !== undefined) {
    if (
      left.isEmpty ||
      left.columns.length + third.columns.length > 0 ||
      first !== second ||
      first === "="
    ) {
      throw faultAt(
        line,
        'two sides need "<=" twice or ">=" twice, with the variables between them.',
      );
    }
    return [
      right,
      [
        [MIRRORED[first], gap(right, left)],
        [second, gap(right, third)],
      ],
    ];
  }
  if (left.columns.length === 0 && right.columns.length > 0)
    return [right, [[MIRRORED[first], gap(right, left)]]];
  const columns = left.columns.concat(right.columns);
  const coefficients = left.coefficients.concat(right.coefficients.map((value) => -value));
  const variables = { columns, coefficients };
  return [variables, [[first, gap(left, right)]]];
}

function sidesOf(comparisons: Comparison[]): [lower: number, upper: number] {
  return [
    comparisons.find(([relation]) => relation !== "<=")?.[1] ?? -Infinity,
    comparisons.find(([relation]) => relation !== ">=")?.[1] ?? Infinity,
  ];
}

/** As in `wood: >= 2;`. */
function addSide(
  label: string | undefined,
  comparisons: Comparison[],
  line: number,
  draft: Draft,
): void {
  const i = label === undefined ? ABSENT : draft.rows.find(label);
  if (i === ABSENT)
    throw faultAt(line, "a relation with no left side must have the label of an earlier row.");
  const [lower, upper] = sidesOf(comparisons);
  const [oldLower, oldUpper] = [draft.rowLower[i], draft.rowUpper[i]];
  if ((lower > -Infinity && oldLower > -Infinity) || (upper < Infinity && oldUpper < Infinity)) {
    throw faultAt(line, `the row ${quote(draft.rows.names[i])} already has that side.`);
  }
  draft.setRowBounds(i, Math.max(lower, oldLower), Math.min(upper, oldUpper), line);
}

/** Of two bounds on one side, the tighter counts. */
function addBounds(
  { columns: [j], coefficients: [a] }: Variables,
  comparisons: Comparison[],
  line: number,
  draft: Draft,
): void {
  const name = quote(draft.columns.names[j]);
  if (a === 0)
    throw faultAt(line, `the bound on ${name} has the coefficient 0; a label makes it a row.`);
  for (const [written, value] of comparisons) {
    const relation = a > 0 ? written : MIRRORED[written];
    for (const side of ["lower", "upper"] as const) {
      if (relation === (side === "lower" ? "<=" : ">=")) continue;
      let bound = value / a + 0;
      if (draft[side].line[j] !== NOT_GIVEN) {
        draft.warnings.add(
          "repeated bounds",
          line,
          `${name} has a second ${side} bound; the tighter was kept.`,
        );
        bound = (side === "lower" ? Math.max : Math.min)(bound, draft[side].value[j]);
      }
      draft.setBound(side, j, bound, line);
    }
  }
}
